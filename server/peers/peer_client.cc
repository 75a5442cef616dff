#include "server/peers/peer_client.h"

#include <algorithm>

#include <fmt/core.h>
#include <grpcpp/grpcpp.h>

#include "common/channel_arguments.h"
#include "common/secret_file.h"
#include "common/status.h"
#include "server/rpc/messages.h"

namespace twohop {
namespace {

// If a peer has not answered after this long, the next one is tried.
constexpr std::chrono::seconds kPeerTimeout(10);

absl::StatusOr<std::shared_ptr<grpc::ChannelCredentials>> PeerCredentials(
    const AccessFiles& files) {
  if (files.tls_cert.empty()) return grpc::InsecureChannelCredentials();
  std::string authority = files.peer_tls_ca.empty() ? files.tls_client_ca : files.peer_tls_ca;
  if (authority.empty()) authority = files.tls_cert;
  grpc::SslCredentialsOptions options;
  TWOHOP_ASSIGN(options.pem_root_certs, ReadPemFile(authority));
  TWOHOP_ASSIGN(options.pem_private_key, ReadPemFile(files.tls_key));
  TWOHOP_ASSIGN(options.pem_cert_chain, ReadPemFile(files.tls_cert));
  return grpc::SslCredentials(options);
}

// Other failures, such as a wrong token or setting, last until an operator acts.
bool MayPass(const absl::Status& status) {
  return absl::IsUnavailable(status) || absl::IsDeadlineExceeded(status) ||
         absl::IsCancelled(status);
}

absl::Status AddTo(PeerReply& reply, const v1::ShareResponse& response,
                   const v1::ShareRequest& request) {
  const auto fits = [&](const v1::SharedSketch& sketch) {
    return sketch.registers().empty() ||
           sketch.registers().size() == request.settings().registers();
  };
  if (response.sketches_size() != request.vertices_size() ||
      !std::ranges::all_of(response.sketches(), fits)) {
    return absl::InternalError("a peer's sketches are not those that were asked for");
  }
  reply.settled = reply.settled && response.settled();
  for (const v1::SharedSketch& sketch : response.sketches()) {
    reply.balls.push_back({{sketch.registers().begin(), sketch.registers().end()},
                           sketch.unheard(),
                           sketch.doubted()});
  }
  for (const v1::RankedVertex& ranked : response.ranking())
    reply.best.push_back({ranked.vertex(), ranked.score()});
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::unique_ptr<PeerClient>> PeerClient::Create(const DaemonOptions& options,
                                                               const Graph& graph,
                                                               const Replica& topic) {
  const Limits& limits = options.limits;
  const size_t ids_per_call = std::min(
      {uint64_t{4096}, limits.max_query_vertices, limits.max_message_bytes / (2 * kMaxIdBytes)});
  std::unique_ptr<PeerClient> client(
      new PeerClient(SettingsOf(graph, options), topic, ids_per_call));

  const AccessFiles& files = options.access;
  if (const std::string& file =
          files.read_only_tokens.empty() ? files.tokens : files.read_only_tokens;
      !file.empty()) {
    TWOHOP_ASSIGN(const std::vector<std::string> tokens, ReadTokenFile(file));
    client->token_ = tokens.front();
  }
  TWOHOP_ASSIGN(const auto credentials, PeerCredentials(files));
  for (const Address& address : options.peers) {
    const auto channel =
        grpc::CreateCustomChannel(address.ToString(), credentials, ChannelArgumentsFor(address));
    client->peers_.push_back({address.ToString(), v1::PeerService::NewStub(channel)});
  }
  return client;
}

absl::StatusOr<PeerReply> PeerClient::Ask(int partition, const PeerRequest& asked,
                                          const std::function<bool()>& cancelled) {
  v1::ShareRequest request;
  *request.mutable_settings() = settings_;
  request.mutable_settings()->set_partition(partition);
  request.set_graph_id(topic_->graph_id());
  for (const int64_t offset : topic_->AppliedOffsets()) request.add_offsets(offset);
  request.set_settled(asked.settled);
  request.set_h(static_cast<uint32_t>(asked.h));

  PeerReply reply{.settled = true};
  std::span<const std::string> rest = asked.ids;
  do {
    const std::span<const std::string> some = rest.first(std::min(rest.size(), ids_per_call_));
    rest = rest.subspan(some.size());
    request.mutable_vertices()->Assign(some.begin(), some.end());
    TWOHOP_ASSIGN(const v1::ShareResponse response, AskAnyReplica(request, cancelled));
    TWOHOP_TRY(AddTo(reply, response, request));
    request.set_h(0);
  } while (!rest.empty());
  return reply;
}

absl::StatusOr<v1::ShareResponse> PeerClient::AskAnyReplica(
    const v1::ShareRequest& request, const std::function<bool()>& cancelled) {
  const uint32_t partition = request.settings().partition();
  const size_t first = last_answered_[partition];
  bool refused = false;
  std::string reasons;
  for (size_t i = 0; i < peers_.size(); ++i) {
    const size_t index = (first + i) % peers_.size();
    absl::StatusOr<v1::ShareResponse> response = Call(peers_[index], request, cancelled);
    if (response.ok()) last_answered_[partition] = index;
    if (response.ok() || (cancelled && cancelled())) return response;
    if (absl::IsNotFound(response.status())) continue;
    refused = refused || !MayPass(response.status());
    reasons += fmt::format("; {}: {}", peers_[index].address, MessageOf(response.status()));
  }
  // With no reasons, every peer has answered that it holds another graph partition.
  const auto code = refused || reasons.empty() ? absl::StatusCode::kFailedPrecondition
                                               : absl::StatusCode::kUnavailable;
  return absl::Status(code, fmt::format("partition {}/{} is missing among --peers{}", partition,
                                        settings_.partitions(), reasons));
}

// The call is asynchronous only so that this can poll for cancellation.
absl::StatusOr<v1::ShareResponse> PeerClient::Call(const Peer& peer,
                                                   const v1::ShareRequest& request,
                                                   const std::function<bool()>& cancelled) const {
  using Clock = std::chrono::system_clock;
  grpc::CompletionQueue queue;
  grpc::ClientContext context;
  context.set_deadline(Clock::now() + kPeerTimeout);
  if (!token_.empty()) context.AddMetadata("authorization", "Bearer " + token_);
  v1::ShareResponse response;
  grpc::Status status;
  const auto call = peer.stub->AsyncShare(&context, request, &queue);
  call->Finish(&response, &status, &status);
  void* tag = nullptr;
  bool ok = false;
  while (queue.AsyncNext(&tag, &ok, Clock::now() + std::chrono::milliseconds(20)) ==
         grpc::CompletionQueue::TIMEOUT) {
    if (cancelled && cancelled()) context.TryCancel();
  }
  if (status.ok()) return response;
  return absl::Status(static_cast<absl::StatusCode>(status.error_code()), status.error_message());
}

}  // namespace twohop
