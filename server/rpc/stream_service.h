// The handlers of the two methods that stream their responses. Each holds a thread and a stream
// slot until it ends.

#pragma once

#include <grpcpp/support/sync_stream.h>

#include "server/rpc/backend.h"
#include "twohop/v1/graph_service.pb.h"

namespace twohop {

absl::Status HandleExport(const Call& call, grpc::ServerContext& context,
                          const v1::ExportRequest& request,
                          grpc::ServerWriter<v1::ExportResponse>& stream);

// Nothing is queued for a slow client. While a write waits, later changes merge into one response.
absl::Status HandleWatch(const Call& call, grpc::ServerContext& context,
                         const v1::WatchRequest& request,
                         grpc::ServerWriter<v1::WatchResponse>& stream);

}  // namespace twohop
