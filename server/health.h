#pragma once

#include <functional>
#include <utility>

#include <spdlog/spdlog.h>

#include "common/mutex.h"

namespace twohop {

// Gathers what the daemon's health depends on, and reports each change. Thread-safe.
class Health {
 public:
  using Report = std::function<void(bool serving, bool takes_insertions)>;

  // Only SetServing calls `report` unless the daemon is serving.
  explicit Health(Report report) : report_(std::move(report)) {}

  void SetServing(bool serving) {
    const MutexLock lock(mutex_);
    serving_ = serving;
    report_(serving_, writable_ && !memory_full_);
  }
  void SetWritable(bool writable) {
    const MutexLock lock(mutex_);
    if (std::exchange(writable_, writable) != writable && serving_)
      report_(serving_, writable_ && !memory_full_);
  }
  void SetMemoryFull(bool full) {
    const MutexLock lock(mutex_);
    if (std::exchange(memory_full_, full) == full) return;
    full ? spdlog::error("refusing insertions: the graph has filled --max-memory")
         : spdlog::info("there is memory for insertions again");
    if (serving_) report_(serving_, writable_ && !memory_full_);
  }

 private:
  const Report report_;
  Mutex mutex_;
  bool serving_ ABSL_GUARDED_BY(mutex_) = false;
  bool writable_ ABSL_GUARDED_BY(mutex_) = true;
  bool memory_full_ ABSL_GUARDED_BY(mutex_) = false;
};

}  // namespace twohop
