#include "server/peers/peer_calls.h"

#include <fmt/core.h>
#include <grpcpp/grpcpp.h>

#include "common/channel_arguments.h"
#include "common/secret_file.h"
#include "common/status.h"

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

// The first token of `file`, or else of `other_file`, or else none.
absl::StatusOr<std::string> FirstToken(const std::string& file, const std::string& other_file) {
  if (file.empty() && other_file.empty()) return "";
  TWOHOP_ASSIGN(const auto tokens, ReadTokenFile(file.empty() ? other_file : file));
  return tokens.front();
}

void Authorise(const std::string& token, grpc::ClientContext& context) {
  if (!token.empty()) context.AddMetadata("authorization", "Bearer " + token);
}

// What a peer's failure means to our client. Those that are not named here, such as a wrong token
// or setting, last until an operator acts.
absl::StatusCode CodeForClient(const grpc::Status& status) {
  switch (status.error_code()) {
    case grpc::StatusCode::UNAVAILABLE:
    case grpc::StatusCode::DEADLINE_EXCEEDED:
    case grpc::StatusCode::CANCELLED:
      return absl::StatusCode::kUnavailable;
    case grpc::StatusCode::RESOURCE_EXHAUSTED:
      return absl::StatusCode::kResourceExhausted;
    default:
      return absl::StatusCode::kFailedPrecondition;
  }
}

std::string ReasonOf(const std::string& address, const grpc::Status& status) {
  return fmt::format("; {}: {}", address,
                     status.error_code() == grpc::StatusCode::UNIMPLEMENTED
                         ? "it follows no Kafka topic"
                         : status.error_message());
}

// Returns the next event's tag and outcome. The calls are asynchronous so that this can poll.
std::pair<void*, bool> NextEvent(grpc::CompletionQueue& queue, absl::FunctionRef<void()> poll) {
  std::pair<void*, bool> event;
  while (queue.AsyncNext(&event.first, &event.second,
                         std::chrono::system_clock::now() + std::chrono::milliseconds(20)) ==
         grpc::CompletionQueue::TIMEOUT) {
    poll();
  }
  return event;
}

}  // namespace

// One request, on its way through the addresses.
struct PeerCalls::Pending {
  const v1::PeerServiceAskRequest* request = nullptr;
  v1::PeerServiceAskResponse* response = nullptr;
  size_t peer = 0;
  size_t tries = 0;
  std::optional<grpc::ClientContext> context;
  std::unique_ptr<grpc::ClientAsyncResponseReader<v1::PeerServiceAskResponse>> reader;
  grpc::Status status;
  std::optional<absl::StatusCode> failure;
  std::string reasons;
};

absl::StatusOr<PeerCalls> PeerCalls::Create(const DaemonOptions& options) {
  PeerCalls calls(options.recovery.graph.partitions);
  const AccessFiles& files = options.access;
  TWOHOP_ASSIGN(calls.read_token_, FirstToken(files.read_only_tokens, files.tokens));
  TWOHOP_ASSIGN(calls.write_token_, FirstToken(files.tokens, files.read_only_tokens));
  TWOHOP_ASSIGN(const auto credentials, PeerCredentials(files));
  for (const Address& address : options.peers) {
    const auto channel =
        grpc::CreateCustomChannel(address.ToString(), credentials, ChannelArgumentsFor(address));
    calls.peers_.push_back({address.ToString(), v1::PeerService::NewStub(channel),
                            v1::GraphService::NewStub(channel)});
  }
  // The daemons start their searches in different places, which spreads them over the replicas.
  for (std::atomic<size_t>& first : calls.last_answered_)
    first = NewGraphId() % calls.peers_.size();
  return calls;
}

void PeerCalls::Start(Pending& call, bool as_writer, grpc::CompletionQueue& queue) const {
  call.reader.reset();
  grpc::ClientContext& context = call.context.emplace();
  if (!as_writer) context.set_deadline(std::chrono::system_clock::now() + kPeerTimeout);
  Authorise(as_writer ? write_token_ : read_token_, context);
  ++call.tries;
  call.reader = peers_[call.peer].stub->AsyncAsk(&context, *call.request, &queue);
  call.reader->Finish(call.response, &call.status, &call);
}

absl::StatusOr<std::vector<v1::PeerServiceAskResponse>> PeerCalls::AskAll(
    std::span<const v1::PeerServiceAskRequest> requests, bool as_writer,
    const CancelCheck& cancelled, absl::FunctionRef<absl::Status()> meanwhile) {
  std::vector<v1::PeerServiceAskResponse> responses(requests.size());
  grpc::CompletionQueue queue;
  std::vector<Pending> calls(requests.size());
  for (size_t i = 0; i < calls.size(); ++i) {
    calls[i].request = &requests[i];
    calls[i].response = &responses[i];
    calls[i].peer = last_answered_[requests[i].settings().partition()];
    Start(calls[i], as_writer, queue);
  }

  absl::Status outcome;
  const auto give_up = [&](const absl::Status& why) {
    if (why.ok() || !outcome.ok()) return;
    outcome = why;
    for (Pending& call : calls) call.context->TryCancel();
  };
  const auto poll = [&] {
    if (cancelled && cancelled()) give_up(absl::CancelledError("the call was cancelled"));
  };
  give_up(meanwhile());
  for (size_t waiting = calls.size(); waiting > 0; --waiting) {
    Pending& call = *static_cast<Pending*>(NextEvent(queue, poll).first);
    const size_t partition = call.request->settings().partition();
    if (call.status.ok()) last_answered_[partition] = call.peer;
    if (call.status.ok() || !outcome.ok()) continue;
    if (call.status.error_code() != grpc::StatusCode::NOT_FOUND) {
      if (!call.failure || call.failure == absl::StatusCode::kUnavailable)
        call.failure = CodeForClient(call.status);
      call.reasons += ReasonOf(peers_[call.peer].address, call.status);
    }
    if (call.tries < peers_.size()) {
      call.peer = (call.peer + 1) % peers_.size();
      Start(call, as_writer, queue);
      ++waiting;
      continue;
    }
    // With no failure, every peer has answered that it holds another graph partition.
    give_up(Missing(partition, call.failure.value_or(absl::StatusCode::kFailedPrecondition),
                    call.reasons));
  }
  TWOHOP_TRY(outcome);
  return responses;
}

absl::Status PeerCalls::Missing(size_t partition, absl::StatusCode code,
                                std::string_view reasons) const {
  return {code, fmt::format("partition {}/{} is missing among --peers{}", partition,
                            last_answered_.size(), reasons)};
}

absl::Status PeerCalls::Export(int partition, const CancelCheck& cancelled,
                               OtherPartitions::WritePage write) {
  const Peer& peer = peers_[last_answered_[partition]];
  grpc::CompletionQueue queue;
  grpc::ClientContext context;
  Authorise(read_token_, context);
  context.AddMetadata(kOwnPartHeader, "1");
  const auto await = [&] {
    return NextEvent(queue,
                     [&] {
                       if (cancelled()) context.TryCancel();
                     })
        .second;
  };
  const auto reader = peer.graph_stub->AsyncExport(&context, {}, &queue, &context);
  absl::Status written;
  v1::ExportResponse page;
  for (bool more = await(); more && written.ok();) {
    reader->Read(&page, &context);
    more = await();
    if (more) written = write(page);
  }
  if (!written.ok()) context.TryCancel();
  grpc::Status status;
  reader->Finish(&status, &context);
  await();
  if (!written.ok() || status.ok()) return written;
  return Missing(partition, CodeForClient(status), ReasonOf(peer.address, status));
}

}  // namespace twohop
