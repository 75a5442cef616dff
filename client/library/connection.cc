#include "client/library/connection.h"

#include <algorithm>
#include <random>
#include <thread>

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <fmt/core.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/security/credentials.h>

#include "common/channel_arguments.h"
#include "common/status.h"

namespace twohop {

absl::StatusOr<std::shared_ptr<const Connection>> Connection::Open(ClientOptions options) {
  TWOHOP_ASSIGN(const std::vector<Address> addresses, Address::ParseList(options.address));
  options.tls = options.tls || !options.tls_ca.empty() || !options.tls_cert.empty();
  if (options.tls_cert.empty() != options.tls_key.empty()) {
    return absl::InvalidArgumentError("a client certificate and its key go together");
  }
  if (!std::ranges::all_of(options.token, absl::ascii_isgraph)) {
    return absl::InvalidArgumentError("a token must be printable ASCII with no spaces");
  }

  auto connection = std::make_shared<Connection>();
  const auto credentials =
      options.tls ? grpc::SslCredentials({options.tls_ca, options.tls_key, options.tls_cert})
                  : grpc::InsecureChannelCredentials();
  for (const Address& address : addresses) {
    if (!options.token.empty() && !options.tls && !options.insecure && !address.IsLoopback()) {
      return absl::InvalidArgumentError(
          fmt::format("the token would travel to {} in the clear; use TLS, or allow it as insecure",
                      address.ToString()));
    }
    const auto channel =
        grpc::CreateCustomChannel(address.ToString(), credentials, ChannelArgumentsFor(address));
    auto stub = v1::GraphService::NewStub(channel);
    auto asker =
        std::make_unique<Asker>(*stub, [own = connection.get()] { return own->NewContext({}); });
    connection->replicas_.push_back(
        {address.ToString(), options.tls, channel, std::move(stub), std::move(asker)});
  }
  connection->options_ = std::move(options);
  return connection;
}

std::unique_ptr<grpc::ClientContext> Connection::NewContext(
    std::chrono::milliseconds timeout) const {
  auto context = std::make_unique<grpc::ClientContext>();
  if (!options_.token.empty()) context->AddMetadata("authorization", "Bearer " + options_.token);
  if (timeout.count() > 0) context->set_deadline(std::chrono::system_clock::now() + timeout);
  return context;
}

absl::Status Connection::OnAny(absl::FunctionRef<absl::Status(const Replica&)> attempt) const {
  const size_t first = current_;
  std::string failures;
  for (size_t i = 0; i < replicas_.size(); ++i) {
    const Replica& replica = replicas_[(first + i) % replicas_.size()];
    absl::Status status = attempt(replica);
    if (replica.ConnectsAfterFalseFailure(status)) status = attempt(replica);
    if (!absl::IsUnavailable(status)) return status;
    failures.append(i == 0 ? "" : "; ").append(MessageOf(status));
    MoveOnFrom(replica);
  }
  return absl::UnavailableError(failures);
}

absl::Status Connection::Patiently(
    absl::FunctionRef<absl::Status(const Replica&, std::chrono::milliseconds)> attempt) const {
  using std::chrono::milliseconds;
  const auto start = std::chrono::steady_clock::now();
  const bool timed = options_.timeout.count() > 0;
  const milliseconds patience =
      timed ? std::min(options_.timeout, options_.retry_for) : options_.retry_for;
  Backoff backoff;
  for (milliseconds spent{0};;) {
    absl::Status status = OnAny([&](const Replica& replica) {
      return attempt(replica, timed ? options_.timeout - spent : options_.timeout);
    });
    const bool may_be_starting =
        absl::IsUnavailable(status) && start + spent < opened_ + options_.wait_for_start;
    if (!IsBusy(status) && !may_be_starting) return status;
    const milliseconds pause = backoff.NextPause();
    spent = ceil<milliseconds>(std::chrono::steady_clock::now() - start) + pause;
    if (spent >= patience) return status;
    Pause(pause);
  }
}

absl::Status Connection::Call(const Message& request, Message& response) const {
  return Patiently([&](const Replica& replica, std::chrono::milliseconds timeout) {
    return CallOn(replica, request, response, timeout);
  });
}

absl::Status Connection::CallOn(const Replica& replica, const Message& request, Message& response,
                                std::chrono::milliseconds timeout, std::string path) const {
  const auto deadline =
      timeout.count() > 0 ? Asker::Clock::now() + timeout : Asker::Clock::time_point::max();
  if (const std::optional<grpc::Status> asked = replica.asker->Ask(request, response, deadline))
    return replica.Explain(*asked);

  const std::string_view type = request.GetDescriptor()->name();
  if (path.empty())
    path = fmt::format("/{}/{}", v1::GraphService::service_full_name(),
                       type.substr(0, type.rfind("Request")));
  grpc::CompletionQueue queue;
  const std::unique_ptr<grpc::ClientContext> context = NewContext({});
  context->set_deadline(ForGrpc(deadline));
  const auto call = grpc::TemplatedGenericStub<Message, Message>(replica.channel)
                        .PrepareUnaryCall(context.get(), path, request, &queue);
  call->StartCall();
  grpc::Status status;
  void* tag = &status;
  call->Finish(&response, &status, tag);
  bool ok = false;
  queue.Next(&tag, &ok);
  if (status.ok()) replica.asker->OnUnaryCallAnswered();
  return replica.Explain(status);
}

void Connection::Pause(std::chrono::milliseconds pause) const {
  const auto end = std::chrono::system_clock::now() + pause;
  replicas_[current_].channel->WaitForConnected(end);
  std::this_thread::sleep_until(end);
}

void Connection::MoveOnFrom(const Replica& replica) const {
  current_ = (&replica - replicas_.data() + 1) % replicas_.size();
}

absl::Status Connection::Replica::Explain(const grpc::Status& status) const {
  const auto code = static_cast<absl::StatusCode>(status.error_code());
  if (code != absl::StatusCode::kUnavailable || channel->GetState(false) == GRPC_CHANNEL_READY) {
    return NameOverload({code, status.error_message()});
  }
  return {code, fmt::format("cannot reach twohopd at {}: is it running, {} TLS? ({})", address,
                            tls ? "with" : "without", status.error_message())};
}

// gRPC 1.51 reads errno only some time after `connect`, when malloc or Abseil may have set it.
bool Connection::Replica::ConnectsAfterFalseFailure(const absl::Status& status) const {
  const auto says = [&](const char* cause) { return absl::StrContains(status.message(), cause); };
  return absl::IsUnavailable(status) && says("failed to connect") &&
         (says("Invalid argument") || (says("No such file") && !address.starts_with("unix:"))) &&
         channel->WaitForConnected(std::chrono::system_clock::now() + std::chrono::seconds(2));
}

std::chrono::milliseconds Backoff::NextPause() {
  const std::chrono::milliseconds half = longest_ / 2;
  longest_ = std::min(2 * longest_, std::chrono::milliseconds(1000));
  return half + half * (std::random_device()() % 100) / 100;
}

}  // namespace twohop
