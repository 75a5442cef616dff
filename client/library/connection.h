#pragma once

#include <atomic>
#include <chrono>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <absl/functional/function_ref.h>
#include <grpcpp/grpcpp.h>

#include "client/library/asker.h"
#include "common/busy.h"
#include "twohop/client.h"
#include "twohop/v1/graph_service.grpc.pb.h"

namespace twohop {

// The channels to one or more replicas, with the token, the deadline and failover. Thread-safe.
class Connection {
 public:
  using Message = google::protobuf::Message;

  struct Replica {
    // Converts the status. If the daemon could not be reached, the message names it.
    absl::Status Explain(const grpc::Status& status) const;
    // If the status blames what no connection can have met, this waits for gRPC's next try.
    bool ConnectsAfterFalseFailure(const absl::Status& status) const;

    std::string address;
    bool tls;
    std::shared_ptr<grpc::Channel> channel;
    std::unique_ptr<v1::GraphService::Stub> stub;  // For the streaming methods.
    std::unique_ptr<Asker> asker;
  };

  static absl::StatusOr<std::shared_ptr<const Connection>> Open(ClientOptions options);

  // Returns a context with the token, and with a deadline unless `timeout` is zero.
  std::unique_ptr<grpc::ClientContext> NewContext(std::chrono::milliseconds timeout) const;

  // Tries each replica once, starting with the last that answered, until one is not UNAVAILABLE.
  absl::Status OnAny(absl::FunctionRef<absl::Status(const Replica&)> attempt) const;

  // The same, but it backs off and tries again while the daemon is busy or may be starting.
  // `attempt` is given what is left of the timeout.
  absl::Status Patiently(
      absl::FunctionRef<absl::Status(const Replica&, std::chrono::milliseconds)> attempt) const;

  // Makes the unary call that the request's type names, on any replica or on the given one. A
  // method of another service needs its `path`. A small query may go by the replica's Asker.
  absl::Status Call(const Message& request, Message& response) const;
  absl::Status CallOn(const Replica& replica, const Message& request, Message& response,
                      std::chrono::milliseconds timeout, std::string path = "") const;

  // Waits between two tries. Left to itself, gRPC would take up to five seconds to connect again.
  void Pause(std::chrono::milliseconds pause) const;

  // Streams use these two to fail over by themselves.
  std::span<const Replica> replicas() const { return replicas_; }
  void MoveOnFrom(const Replica& replica) const;

  const ClientOptions& options() const { return options_; }

 private:
  ClientOptions options_;
  std::chrono::steady_clock::time_point opened_ = std::chrono::steady_clock::now();
  std::vector<Replica> replicas_;
  mutable std::atomic<size_t> current_ = 0;
};

// Pauses that double, each cut by a random part so that clients which failed together drift apart.
class Backoff {
 public:
  std::chrono::milliseconds NextPause();

 private:
  std::chrono::milliseconds longest_{20};
};

// A daemon ends a stream with CANCELLED when it stops, or when it gives the stream's slot away.
inline bool IsWorthRetrying(const absl::Status& status) {
  return absl::IsUnavailable(status) || absl::IsCancelled(status) || IsBusy(status);
}

}  // namespace twohop
