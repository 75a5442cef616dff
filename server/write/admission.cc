#include "server/write/admission.h"

#include <fmt/core.h>

namespace twohop {

Claim ClaimOf(size_t request_bytes, const EdgeBatch& batch, const GraphOptions& options) {
  constexpr uint64_t kBytesPerTask = 512;
  // At worst both ends of each edge are new vertices that store a sketch.
  constexpr uint64_t kBytesPerVertex = 128;
  const uint64_t vertex_bytes = 2 * batch.insertions() * (kBytesPerVertex + options.registers);
  return {.queued_bytes = kBytesPerTask + request_bytes + batch.MemoryBytes(),
          .growth_bytes = vertex_bytes == 0 ? 0 : request_bytes + vertex_bytes};
}

absl::Status Admission::Acquire(const Claim& claim) {
  std::unique_lock lock(mutex_);
  const uint64_t ticket = next_ticket_++;
  bool fits = false;
  changed_.wait(lock, [&] {
    if (ticket != now_serving_) return false;
    const bool alone = granted_.queued_bytes == 0;
    if (!alone && granted_.queued_bytes + claim.queued_bytes > options_.max_queued_bytes)
      return false;
    fits = FitsInMemory(claim);
    return fits || alone;
  });
  ++now_serving_;
  changed_.notify_all();
  if (!fits) {
    return absl::ResourceExhaustedError(fmt::format(
        "the daemon uses {} MiB, and this batch could take it too near its limit of {} MiB "
        "(--max-memory); queries still work",
        options_.memory_in_use() >> 20, options_.max_memory >> 20));
  }
  granted_.queued_bytes += claim.queued_bytes;
  granted_.growth_bytes += claim.growth_bytes;
  return absl::OkStatus();
}

void Admission::Release(const Claim& claim) {
  const std::lock_guard lock(mutex_);
  granted_.queued_bytes -= claim.queued_bytes;
  granted_.growth_bytes -= claim.growth_bytes;
  changed_.notify_all();
}

uint64_t Admission::queued_bytes() const {
  const std::lock_guard lock(mutex_);
  return granted_.queued_bytes;
}

// The last tenth is kept for queries, snapshots, and tables that double. Deletions always fit.
bool Admission::FitsInMemory(const Claim& claim) const {
  if (claim.growth_bytes == 0) return true;
  return options_.memory_in_use() + granted_.growth_bytes + claim.growth_bytes <=
         options_.max_memory / 10 * 9;
}

}  // namespace twohop
