#pragma once

#include <future>
#include <list>
#include <memory>

#include <absl/status/statusor.h>
#include <grpcpp/server.h>

#include "common/address.h"
#include "server/rpc/grpc_service.h"
#include "server/rpc/serial_thread.h"
#include "server/rpc/stream_service.h"

namespace twohop {

// The gRPC server, with health and reflection. It starts as NOT_SERVING.
class RpcServer {
 public:
  // `backend` must outlive the server. `peer_methods` are those of twohop.v1.PeerService.
  static absl::StatusOr<std::unique_ptr<RpcServer>> Start(
      Backend& backend, const std::vector<UnaryMethod>& peer_methods);
  // Gives open calls half a second to finish, and cancels the rest.
  ~RpcServer();

  // The health of "twohop.v1.GraphService" follows `reads`. That of the whole server needs both.
  void SetHealth(bool reads, bool writes) { service_.health().Set(reads, writes); }

  // The address that the server listens on, with the real port if port 0 was asked for.
  const Address& address() const { return address_; }

 private:
  RpcServer(Backend& backend, const std::vector<UnaryMethod>& peer_methods)
      : service_(backend, peer_methods), streams_(backend) {}

  void AcceptCalls(Backend& backend);

  Address address_;
  GrpcService service_;
  StreamService streams_;
  grpc::AsyncGenericService generic_;
  SerialThread ingest_thread_;
  std::list<EventLoop> loops_;
  std::unique_ptr<grpc::Server> server_;
  std::future<void> calls_ended_;
};

}  // namespace twohop
