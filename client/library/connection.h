#pragma once

#include <chrono>
#include <memory>

#include <absl/status/statusor.h>
#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>

#include "twohop/client.h"
#include "twohop/v1/graph_service.grpc.pb.h"

namespace twohop {

// A channel to the daemon, and what every call on it needs.
class Connection {
 public:
  using Stub = v1::GraphService::Stub;

  static absl::StatusOr<std::shared_ptr<const Connection>> Open(ClientOptions options);

  // With the token, and a deadline unless `timeout` is zero.
  std::unique_ptr<grpc::ClientContext> NewContext(std::chrono::milliseconds timeout) const;
  // Says which daemon could not be reached.
  absl::Status Explain(const grpc::Status& status) const;

  template <typename Request, typename Response>
  absl::StatusOr<Response> Call(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&,
                                                             Response*),
                                const Request& request = {}) const {
    Response response;
    const grpc::Status status =
        (stub_.get()->*method)(NewContext(options_.timeout).get(), request, &response);
    if (!status.ok()) return Explain(status);
    return response;
  }

  const ClientOptions& options() const { return options_; }
  const std::shared_ptr<grpc::Channel>& channel() const { return channel_; }
  Stub& stub() const { return *stub_; }

 private:
  ClientOptions options_;
  std::shared_ptr<grpc::Channel> channel_;
  std::unique_ptr<Stub> stub_;
};

}  // namespace twohop
