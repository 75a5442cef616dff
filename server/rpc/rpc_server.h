#pragma once

#include <memory>

#include <absl/status/statusor.h>
#include <grpcpp/server.h>

#include "common/address.h"
#include "server/peers/peer_service.h"
#include "server/rpc/backend.h"
#include "server/rpc/graph_service.h"
#include "server/rpc/ingest_streams.h"

namespace twohop {

// The gRPC server, with health and reflection. It starts as NOT_SERVING.
class RpcServer {
 public:
  // `backend` outlives the server.
  static absl::StatusOr<std::unique_ptr<RpcServer>> Start(Backend& backend);
  // Gives open calls a moment to finish, and cancels the rest.
  ~RpcServer();

  // The health of "twohop.v1.GraphService" follows `reads`. That of the whole server needs both.
  void SetHealth(bool reads, bool writes);

  // With the port that was bound.
  const Address& address() const { return address_; }

 private:
  explicit RpcServer(Backend& backend) : service_(backend), peer_service_(backend) {}

  Address address_;
  GraphService service_;
  PeerService peer_service_;
  std::unique_ptr<grpc::ServerCompletionQueue> ingest_queue_;
  std::unique_ptr<grpc::Server> server_;
  std::unique_ptr<IngestStreams> ingest_;
};

}  // namespace twohop
