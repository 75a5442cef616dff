#include "server/rpc/backend.h"

#include <fmt/core.h>

#include "server/rpc/messages.h"

namespace twohop {

grpc::Status Backend::Serve(const char* method, Permission needed,
                            const grpc::ServerContext& context,
                            absl::FunctionRef<absl::Status(const Served&)> handle) const {
  const auto start = std::chrono::steady_clock::now();
  const absl::StatusOr<Served> admitted = Admit(context, needed);
  const absl::Status status = admitted.ok() ? handle(*admitted) : admitted.status();
  metrics.OnCall(method, status.code(), std::chrono::steady_clock::now() - start);
  return ToGrpc(status);
}

absl::Status Backend::CheckQuerySize(size_t vertices) const {
  const Limits& limits = options.limits;
  if (vertices > limits.max_query_vertices) {
    return absl::ResourceExhaustedError(fmt::format(
        "the query has {} vertices, and the limit is {} (--max-query-vertices); split it", vertices,
        limits.max_query_vertices));
  }
  return absl::OkStatus();
}

}  // namespace twohop
