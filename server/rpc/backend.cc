#include "server/rpc/backend.h"

#include <fmt/core.h>

#include "common/status.h"

namespace twohop {

absl::Status Call::AwaitTurnFor(const RawRequest& request) const {
  WaitingLine::Confirm(request.place(), request.size());
  return memory.AwaitTurn(backend.ExpectedBytesFor(request.size()));
}

absl::StatusOr<Components> Backend::CheckAccess(std::string_view authorization,
                                                Permission needed) const {
  TWOHOP_TRY(access.tokens.Check(authorization, needed));
  if (const Components* ready = components.load()) return *ready;
  return absl::UnavailableError("the daemon is still recovering its data");
}

absl::Status Backend::Serve(const char* method, Permission needed, std::string_view authorization,
                            std::function<bool()> cancelled,
                            absl::FunctionRef<absl::Status(const Call&)> handle,
                            std::chrono::steady_clock::time_point start) {
  const absl::StatusOr<Components> admitted = CheckAccess(authorization, needed);
  CallMemory call_memory(memory, cancelled);
  absl::Status status = admitted.status();
  if (status.ok())
    status = handle({*admitted, *this, std::move(cancelled), call_memory, authorization});
  metrics.OnCall(method, status.code(), std::chrono::steady_clock::now() - start);
  return status;
}

absl::Status Backend::CheckQuerySize(size_t vertices) const {
  const uint64_t limit = options.limits.max_query_vertices;
  if (vertices <= limit) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      fmt::format("the query has {} vertices, and the limit is {} (--max-query-vertices); split it",
                  vertices, limit));
}

std::function<absl::Status(uint64_t)> Backend::ListCheckFor(Permission needed) const {
  return [this, is_query = needed == Permission::kRead](uint64_t length) {
    const Limits& limits = options.limits;
    const uint64_t limit = is_query ? limits.max_query_vertices : limits.max_batch_edges;
    if (length <= limit) return absl::OkStatus();
    return absl::ResourceExhaustedError(
        fmt::format("the request has a list of more than {} ({}); split it", limit,
                    is_query ? "--max-query-vertices" : "--max-batch-edges"));
  };
}

uint64_t Backend::ExpectedBytesFor(uint64_t request_bytes) const {
  constexpr uint64_t kShortestIdBytes = 3;  // With its tag and length.
  constexpr uint64_t kBytesPerId = 400;     // Parsed, answered and in the response.
  const uint64_t ids =
      std::min(request_bytes / kShortestIdBytes, options.limits.max_query_vertices);
  return 8 * request_bytes + ids * kBytesPerId;
}

}  // namespace twohop
