#pragma once

#include "server/rpc/backend.h"
#include "twohop/v1/graph_service.grpc.pb.h"

namespace twohop {

// The methods that gRPC's generated code serves. IngestStream drives Ingest. A call of Export or
// Watch holds one of gRPC's threads, and a stream slot, until it ends. GrpcService has the rest.
class StreamService final
    : public v1::GraphService::WithRawMethod_Ingest<v1::GraphService::Service> {
 public:
  // `backend` outlives the service.
  explicit StreamService(Backend& backend);

  grpc::Status Export(grpc::ServerContext* context, const v1::ExportRequest* request,
                      grpc::ServerWriter<v1::ExportResponse>* stream) override;
  // Nothing is queued for a slow client. While a write waits, later changes merge into one
  // response.
  grpc::Status Watch(grpc::ServerContext* context, const v1::WatchRequest* request,
                     grpc::ServerWriter<v1::WatchResponse>* stream) override;

 private:
  grpc::Status Serve(const char* method, const grpc::ServerContext& context,
                     absl::FunctionRef<absl::Status(const Call&)> handle);

  Backend* backend_;
};

}  // namespace twohop
