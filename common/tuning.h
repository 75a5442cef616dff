#pragma once

#include <malloc.h>

#include <algorithm>
#include <cstdint>

#include <absl/synchronization/mutex.h>

namespace twohop {

// Changes settings of the whole process, so it is for our programs and not for our libraries. Call
// it before any thread starts.
inline void TuneProcess(uint64_t max_memory = UINT64_MAX) {
  // By default glibc hands each batch's buffers back to the kernel, and faults them in for the
  // next. But each of its arenas may keep this much, which even malloc_trim leaves alone.
  const auto kept = static_cast<int>(std::clamp<uint64_t>(max_memory / 512, 128 << 10, 32 << 20));
  // NOLINTBEGIN(concurrency-mt-unsafe): no other thread has started.
  mallopt(M_MMAP_THRESHOLD, std::min(kept, 4 << 20));
  mallopt(M_TRIM_THRESHOLD, kept);
  // Each arena also holds partly used pages. By default there are up to eight for each core.
  if (max_memory < 1 << 30) mallopt(M_ARENA_MAX, 1 + static_cast<int>(max_memory >> 27));
  // NOLINTEND(concurrency-mt-unsafe)
  // Debian's Abseil otherwise checks for deadlocks, under one global lock, whenever gRPC locks.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
}

}  // namespace twohop
