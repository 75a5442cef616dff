#include "client/library/connection.h"

#include <algorithm>

#include <absl/strings/ascii.h>
#include <fmt/core.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>

#include "common/address.h"
#include "common/status.h"

namespace twohop {
namespace {

grpc::ChannelArguments ArgumentsFor(const Address& address) {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  // gRPC would send even loopback traffic to $http_proxy.
  if (address.IsLoopback()) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  // Notices a daemon that has vanished, and comes back soon to one that has restarted.
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 20'000);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  // Or a new client would inherit the back-off of an earlier one.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  return arguments;
}

}  // namespace

absl::StatusOr<std::shared_ptr<const Connection>> Connection::Open(ClientOptions options) {
  TWOHOP_ASSIGN(const Address address, Address::Parse(options.address));
  options.tls = options.tls || !options.tls_ca.empty() || !options.tls_cert.empty();
  if (options.tls_cert.empty() != options.tls_key.empty()) {
    return absl::InvalidArgumentError("a client certificate and its key go together");
  }
  if (!std::ranges::all_of(options.token, absl::ascii_isgraph)) {
    return absl::InvalidArgumentError("a token must be printable ASCII with no spaces");
  }
  if (!options.token.empty() && !options.tls && !options.insecure && !address.IsLoopback()) {
    return absl::InvalidArgumentError(
        fmt::format("the token would travel to {} in the clear; use TLS, or allow it as insecure",
                    options.address));
  }

  auto connection = std::make_shared<Connection>();
  const auto credentials =
      options.tls ? grpc::SslCredentials({options.tls_ca, options.tls_key, options.tls_cert})
                  : grpc::InsecureChannelCredentials();
  connection->channel_ =
      grpc::CreateCustomChannel(options.address, credentials, ArgumentsFor(address));
  connection->stub_ = v1::GraphService::NewStub(connection->channel_);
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

absl::Status Connection::Explain(const grpc::Status& status) const {
  const auto code = static_cast<absl::StatusCode>(status.error_code());
  if (code != absl::StatusCode::kUnavailable || channel_->GetState(false) == GRPC_CHANNEL_READY) {
    return {code, status.error_message()};
  }
  return {code,
          fmt::format("cannot reach twohopd at {}: is it running, {} TLS? ({})", options_.address,
                      options_.tls ? "with" : "without", status.error_message())};
}

}  // namespace twohop
