#pragma once

#include <grpcpp/support/sync_stream.h>

#include "server/rpc/backend.h"
#include "twohop/v1/changes.pb.h"

namespace twohop {

// Streams out the graph's edges, or its tags, a page at a time.
absl::Status HandleExport(const Call& call, grpc::ServerContext& context,
                          const v1::ExportRequest& request,
                          grpc::ServerWriter<v1::ExportResponse>& stream);

}  // namespace twohop
