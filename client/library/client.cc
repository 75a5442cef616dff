#include "twohop/client.h"

#include <google/protobuf/wrappers.pb.h>
#include <grpcpp/impl/client_unary_call.h>

#include "client/library/connection.h"
#include "client/library/ids.h"
#include "common/status.h"

namespace twohop {

absl::StatusOr<Client> Client::Create(ClientOptions options) {
  TWOHOP_ASSIGN(std::shared_ptr<const Connection> connection, Connection::Open(std::move(options)));
  return Client(std::move(connection));
}

absl::StatusOr<Ingester> Client::Ingest() const {
  TWOHOP_ASSIGN(const v1::StatsResponse stats, Stats());
  return Ingester(connection_, stats);
}

absl::StatusOr<v1::SizeResponse> Client::Size(std::span<const std::string> vertices,
                                              v1::Mode mode) const {
  v1::SizeRequest request;
  request.set_mode(mode);
  for (const std::string& vertex : vertices) {
    TWOHOP_TRY(CheckClientId(vertex));
    request.add_vertices(vertex);
  }
  return connection_->Call(&Connection::Stub::Size, request);
}

absl::StatusOr<v1::JaccardResponse> Client::Jaccard(std::span<const Pair> pairs,
                                                    v1::Mode mode) const {
  v1::JaccardRequest request;
  request.set_mode(mode);
  for (const auto& [u, v] : pairs) {
    TWOHOP_TRY(CheckClientId(u));
    TWOHOP_TRY(CheckClientId(v));
    v1::VertexPair& pair = *request.add_pairs();
    pair.set_u(u);
    pair.set_v(v);
  }
  return connection_->Call(&Connection::Stub::Jaccard, request);
}

absl::StatusOr<v1::TopResponse> Client::Top(uint32_t h, v1::Mode mode) const {
  v1::TopRequest request;
  request.set_h(h);
  request.set_mode(mode);
  return connection_->Call(&Connection::Stub::Top, request);
}

absl::StatusOr<v1::StatsResponse> Client::Stats() const {
  return connection_->Call(&Connection::Stub::Stats);
}

absl::StatusOr<v1::SettleResponse> Client::Settle() const {
  return connection_->Call(&Connection::Stub::Settle);
}

absl::StatusOr<v1::SnapshotResponse> Client::Snapshot() const {
  return connection_->Call(&Connection::Stub::Snapshot);
}

absl::Status Client::Export(const std::function<absl::Status(const v1::EdgeBatch&)>& visit) const {
  const auto context = connection_->NewContext(connection_->options().timeout);
  const auto stream = connection_->stub().Export(context.get(), {});
  absl::Status status;
  for (v1::ExportResponse response; stream->Read(&response);) {
    if (!status.ok()) continue;
    status = visit(response.edges());
    if (!status.ok()) context->TryCancel();
  }
  status.Update(connection_->Explain(stream->Finish()));
  return status;
}

// Debian ships no stubs for grpc.health.v1. These two wrappers have its messages' wire form.
absl::StatusOr<bool> Client::Healthy(const std::string& service) const {
  constexpr int kServing = 1;
  google::protobuf::StringValue request;
  request.set_value(service);
  google::protobuf::Int32Value response;
  const grpc::internal::RpcMethod check("/grpc.health.v1.Health/Check",
                                        grpc::internal::RpcMethod::NORMAL_RPC);
  TWOHOP_TRY(connection_->Explain(grpc::internal::BlockingUnaryCall(
      connection_->channel().get(), check,
      connection_->NewContext(connection_->options().timeout).get(), request, &response)));
  return response.value() == kServing;
}

}  // namespace twohop
