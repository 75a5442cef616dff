#include "server/write/admission.h"

#include <fmt/core.h>

namespace twohop {

Reservation ReservationFor(size_t request_bytes, const EdgeBatch& batch,
                           const GraphOptions& options) {
  constexpr uint64_t kBytesPerTask = 512;
  // At worst both ends of each edge are new vertices that store a sketch.
  constexpr uint64_t kBytesPerVertex = 128;
  const uint64_t vertex_bytes = 2 * batch.insertions() * (kBytesPerVertex + options.registers);
  return {.queued_bytes = kBytesPerTask + request_bytes + batch.MemoryBytes(),
          .growth_bytes = vertex_bytes == 0 ? 0 : request_bytes + vertex_bytes};
}

absl::Status Admission::Acquire(const Reservation& reservation) {
  const auto [queued, growth] = reservation;
  // The last tenth of the memory is kept for queries, snapshots, and tables that double in size.
  const uint64_t usable = options_.max_memory / 10 * 9;
  MutexLock lock(mutex_);
  bool fits = false;
  for (const uint64_t number = arrived_++;; lock.Wait(changed_)) {
    if (number != answered_) continue;
    const bool alone = granted_.queued_bytes == 0;
    if (!alone && granted_.queued_bytes + queued > options_.max_queued_bytes) continue;
    // A batch of deletions has no growth, and so always fits.
    fits = growth == 0 || options_.memory_in_use() + granted_.growth_bytes + growth <= usable;
    if (fits || alone) break;
  }
  ++answered_;
  changed_.notify_all();
  if (!fits) {
    return absl::ResourceExhaustedError(fmt::format(
        "the daemon uses {} MiB, and this batch could take it too near its limit of {} MiB "
        "(--max-memory); queries still work",
        options_.memory_in_use() >> 20, options_.max_memory >> 20));
  }
  granted_.queued_bytes += queued;
  granted_.growth_bytes += growth;
  return absl::OkStatus();
}

void Admission::Release(const Reservation& reservation) {
  const MutexLock lock(mutex_);
  granted_.queued_bytes -= reservation.queued_bytes;
  granted_.growth_bytes -= reservation.growth_bytes;
  changed_.notify_all();
}

uint64_t Admission::queued_bytes() const {
  const MutexLock lock(mutex_);
  return granted_.queued_bytes;
}

}  // namespace twohop
