#pragma once

#include <malloc.h>

#include <absl/synchronization/mutex.h>

namespace twohop {

// Changes settings of the whole process, so it is for our programs and not for our libraries. Call
// it before any thread starts.
inline void TuneProcess() {
  // By default glibc hands each batch's buffers back to the kernel, and faults them in for the
  // next. NOLINTBEGIN(concurrency-mt-unsafe): no other thread has started.
  mallopt(M_MMAP_THRESHOLD, 4 << 20);
  mallopt(M_TRIM_THRESHOLD, 32 << 20);
  // NOLINTEND(concurrency-mt-unsafe)
  // Debian's Abseil otherwise checks for deadlocks, under one global lock, whenever gRPC locks.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
}

}  // namespace twohop
