#include "twohop/client.h"

#include <google/protobuf/wrappers.pb.h>
#include <grpcpp/impl/client_unary_call.h>

#include "client/library/connection.h"
#include "client/library/ids.h"
#include "client/library/watcher.h"
#include "common/ranking_changes.h"
#include "common/status.h"

namespace twohop {
namespace {

template <typename Request>
absl::StatusOr<Request> RequestAbout(std::span<const std::string> vertices, v1::Mode mode) {
  Request request;
  request.set_mode(mode);
  for (const std::string& vertex : vertices) {
    TWOHOP_TRY(CheckClientId(vertex));
    request.add_vertices(vertex);
  }
  return request;
}

}  // namespace

absl::StatusOr<Client> Client::Create(ClientOptions options) {
  TWOHOP_ASSIGN(std::shared_ptr<const Connection> connection, Connection::Open(std::move(options)));
  return Client(std::move(connection));
}

absl::StatusOr<Ingester> Client::Ingest() const {
  v1::StatsResponse stats;
  size_t answered = 0;
  TWOHOP_TRY(connection_->OnAny([&](const Connection::Replica& replica) {
    answered = &replica - connection_->replicas().data();
    return replica.Explain(replica.stub->Stats(
        connection_->NewContext(connection_->options().timeout).get(), {}, &stats));
  }));
  return Ingester(connection_, answered, stats);
}

absl::StatusOr<v1::SizeResponse> Client::Size(std::span<const std::string> vertices, v1::Mode mode,
                                              v1::Neighbourhood set) const {
  TWOHOP_ASSIGN(auto request, RequestAbout<v1::SizeRequest>(vertices, mode));
  request.set_set(set);
  return connection_->Call(&Connection::Stub::Size, request);
}

absl::StatusOr<v1::JaccardResponse> Client::Jaccard(std::span<const Pair> pairs, v1::Mode mode,
                                                    v1::Neighbourhood set) const {
  v1::JaccardRequest request;
  request.set_set(set);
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

absl::StatusOr<v1::ReachResponse> Client::Reach(std::span<const std::string> vertices,
                                                v1::Mode mode, v1::Neighbourhood set) const {
  TWOHOP_ASSIGN(auto request, RequestAbout<v1::ReachRequest>(vertices, mode));
  request.set_set(set);
  return connection_->Call(&Connection::Stub::Reach, request);
}

absl::StatusOr<v1::SimilarResponse> Client::Similar(const v1::SimilarRequest& request) const {
  TWOHOP_TRY(CheckClientId(request.vertex()));
  for (const std::string& candidate : request.candidates()) TWOHOP_TRY(CheckClientId(candidate));
  return connection_->Call(&Connection::Stub::Similar, request);
}

absl::StatusOr<v1::ScoreResponse> Client::Score(std::span<const std::string> vertices,
                                                v1::Mode mode) const {
  TWOHOP_ASSIGN(const auto request, RequestAbout<v1::ScoreRequest>(vertices, mode));
  return connection_->Call(&Connection::Stub::Score, request);
}

absl::StatusOr<v1::TopResponse> Client::Top(uint32_t h, v1::Mode mode) const {
  v1::TopRequest request;
  request.set_h(h);
  request.set_mode(mode);
  return connection_->Call(&Connection::Stub::Top, request);
}

absl::StatusOr<v1::TopResponse> Client::TopHarmonic(uint32_t h) const {
  v1::TopRequest request;
  request.set_h(h);
  request.set_full(true);
  return connection_->Call(&Connection::Stub::Top, request);
}

absl::Status Client::Watch(const v1::WatchRequest& request,
                           const std::function<bool(const v1::WatchResponse&)>& visit) const {
  Watcher watcher(*connection_, request);
  for (v1::WatchResponse seen;;) {
    TWOHOP_ASSIGN(v1::WatchResponse newest, watcher.TakeNewest());
    if (!NoteChanges(seen, newest) && seen.has_header()) continue;
    if (!visit(newest)) return absl::OkStatus();
    seen = std::move(newest);
  }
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
  absl::Status status;  // Once batches have come, another daemon cannot take over.
  TWOHOP_TRY(connection_->OnAny([&](const Connection::Replica& replica) {
    const auto context = connection_->NewContext(connection_->options().timeout);
    const auto stream = replica.stub->Export(context.get(), {});
    bool begun = false;
    for (v1::ExportResponse response; stream->Read(&response); begun = true) {
      if (!status.ok()) continue;
      status = visit(response.edges());
      if (!status.ok()) context->TryCancel();
    }
    absl::Status end = replica.Explain(stream->Finish());
    if (!begun) return end;
    status.Update(end);
    return absl::OkStatus();
  }));
  return status;
}

// Debian ships no stubs for grpc.health.v1. These two wrappers have its messages' wire form.
absl::StatusOr<bool> Client::Healthy(const std::string& service) const {
  constexpr int kServing = 1;
  google::protobuf::StringValue request;
  request.set_value(service);
  const grpc::internal::RpcMethod check("/grpc.health.v1.Health/Check",
                                        grpc::internal::RpcMethod::NORMAL_RPC);
  bool answered = false;
  absl::Status status = connection_->OnAny([&](const Connection::Replica& replica) {
    google::protobuf::Int32Value response;
    const auto context = connection_->NewContext(connection_->options().timeout);
    TWOHOP_TRY(replica.Explain(grpc::internal::BlockingUnaryCall(
        replica.channel.get(), check, context.get(), request, &response)));
    answered = true;
    return response.value() == kServing ? absl::OkStatus() : absl::UnavailableError("not serving");
  });
  if (!answered) return status;
  return status.ok();
}

}  // namespace twohop
