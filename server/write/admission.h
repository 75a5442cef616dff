#pragma once

#include <condition_variable>
#include <cstdint>
#include <functional>

#include <absl/status/status.h>

#include "common/mutex.h"
#include "twohop/graph.h"

namespace twohop {

struct AdmissionOptions {
  uint64_t max_queued_bytes = UINT64_MAX;
  uint64_t max_memory = UINT64_MAX;
  std::function<uint64_t()> memory_in_use = [] { return 0; };
};

// The memory that is reserved for a batch until it has been applied.
struct Reservation {
  uint64_t queued_bytes = 0;  // What the batch occupies while it waits.
  uint64_t growth_bytes = 0;  // The most that applying it can add to the graph.
};

Reservation ReservationFor(size_t request_bytes, const EdgeBatch& batch,
                           const GraphOptions& options);

// Enforces --max-queued-bytes and --max-memory on batches. Thread-safe.
class Admission {
 public:
  explicit Admission(AdmissionOptions options) : options_(std::move(options)) {}

  // Waits until the reservation fits beside those already granted, first come first served. A batch
  // that is larger than the whole queue is admitted when the queue is empty. A batch that does not
  // fit in memory even then is refused.
  absl::Status Acquire(const Reservation& reservation);
  void Release(const Reservation& reservation);

  uint64_t queued_bytes() const;

 private:
  const AdmissionOptions options_;
  mutable Mutex mutex_;
  std::condition_variable changed_;
  Reservation granted_ ABSL_GUARDED_BY(mutex_);
  uint64_t arrived_ ABSL_GUARDED_BY(mutex_) = 0;   // Calls of Acquire so far.
  uint64_t answered_ ABSL_GUARDED_BY(mutex_) = 0;  // Those of them that have returned.
};

}  // namespace twohop
