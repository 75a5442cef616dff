#pragma once

#include "server/rpc/backend.h"
#include "twohop/v1/peer_service.grpc.pb.h"

namespace twohop {

// Answers the other partitions.
class PeerService : public v1::PeerService::Service {
 public:
  explicit PeerService(Backend& backend) : backend_(&backend) {}

  grpc::Status Share(grpc::ServerContext* context, const v1::ShareRequest* request,
                     v1::ShareResponse* response) override;

 private:
  Backend* backend_;
};

}  // namespace twohop
