#pragma once

#include <atomic>
#include <chrono>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <absl/functional/function_ref.h>
#include <grpcpp/grpcpp.h>

#include "twohop/client.h"
#include "twohop/v1/graph_service.grpc.pb.h"

namespace twohop {

// Channels to the daemons, and what every call on them needs.
class Connection {
 public:
  using Stub = v1::GraphService::Stub;

  struct Replica {
    // Says which daemon could not be reached.
    absl::Status Explain(const grpc::Status& status) const;

    std::string address;
    bool tls;
    std::shared_ptr<grpc::Channel> channel;
    std::unique_ptr<Stub> stub;
  };

  static absl::StatusOr<std::shared_ptr<const Connection>> Open(ClientOptions options);

  // With the token, and a deadline unless `timeout` is zero.
  std::unique_ptr<grpc::ClientContext> NewContext(std::chrono::milliseconds timeout) const;

  // Tries each daemon once, from the one that last answered, while they are unavailable.
  absl::Status OnAny(absl::FunctionRef<absl::Status(const Replica&)> attempt) const;

  template <typename Request, typename Response>
  absl::StatusOr<Response> Call(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&,
                                                             Response*),
                                const Request& request = {}) const {
    Response response;
    absl::Status status = OnAny([&](const Replica& replica) {
      return replica.Explain(
          (replica.stub.get()->*method)(NewContext(options_.timeout).get(), request, &response));
    });
    if (!status.ok()) return status;
    return response;
  }

  // For streams, which fail over by themselves.
  std::span<const Replica> replicas() const { return replicas_; }
  void MoveOnFrom(const Replica& replica) const;

  const ClientOptions& options() const { return options_; }

 private:
  ClientOptions options_;
  std::vector<Replica> replicas_;
  mutable std::atomic<size_t> current_ = 0;
};

// CANCELLED is how a daemon that stops, or needs the slot, ends a stream.
inline bool IsWorthRetrying(const absl::Status& status) {
  return absl::IsUnavailable(status) || absl::IsCancelled(status);
}

}  // namespace twohop
