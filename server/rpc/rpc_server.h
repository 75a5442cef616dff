#pragma once

#include <future>
#include <memory>
#include <optional>

#include <absl/status/statusor.h>
#include <grpcpp/server.h>

#include "common/address.h"
#include "server/rpc/event_loop.h"
#include "server/rpc/grpc_service.h"

namespace twohop {

// The gRPC server, with health and reflection. It starts as NOT_SERVING.
class RpcServer {
 public:
  // `backend` must outlive the server. It offers twohop.v1.PeerService only if there are methods.
  static absl::StatusOr<std::unique_ptr<RpcServer>> Start(
      Backend& backend, const std::vector<UnaryMethod>& peer_methods);
  // Gives open calls half a second to finish, and cancels the rest.
  ~RpcServer();

  // The health of "twohop.v1.GraphService" follows `reads`. That of the whole server needs both.
  void SetHealth(bool reads, bool writes);

  // The address that the server listens on, with the real port if port 0 was asked for.
  const Address& address() const { return address_; }

 private:
  explicit RpcServer(Backend& backend);

  Address address_;
  GrpcService service_;
  GrpcService peer_service_;
  std::unique_ptr<grpc::ServerCompletionQueue> ingest_queue_;
  std::unique_ptr<grpc::Server> server_;
  std::optional<EventLoop> ingest_loop_;
  std::future<void> ingest_streams_ended_;
};

}  // namespace twohop
