#pragma once

#include <chrono>
#include <condition_variable>
#include <optional>
#include <utility>
#include <vector>

#include <absl/status/status.h>

#include "common/mutex.h"

namespace twohop {

inline absl::Status StoppingError() { return absl::UnavailableError("the daemon is stopping"); }

// An unbounded queue from many threads to one, which takes all the waiting items at once.
template <typename T>
class WorkQueue {
 public:
  // Fails only if the queue is closed.
  absl::Status Push(T item) {
    MutexLock lock(mutex_);
    if (closed_) return StoppingError();
    items_.push_back(std::move(item));
    lock.Unlock();  // Or the woken thread would have to wait again, for the mutex.
    changed_.notify_one();
    return absl::OkStatus();
  }

  // Returns no items if `timeout` passes first, and nullopt once the queue is closed and empty.
  std::optional<std::vector<T>> TakeAll(std::chrono::milliseconds timeout) {
    const auto deadline = std::chrono::steady_clock::now() + timeout;
    MutexLock lock(mutex_);
    // Even a wait whose deadline has passed takes a system call.
    while (!closed_ && items_.empty() && timeout.count() > 0 && lock.WaitUntil(changed_, deadline))
      continue;
    if (closed_ && items_.empty()) return std::nullopt;
    return std::exchange(items_, {});
  }

  void Close() {
    const MutexLock lock(mutex_);
    closed_ = true;
    changed_.notify_one();
  }

 private:
  Mutex mutex_;
  std::condition_variable changed_;
  std::vector<T> items_ ABSL_GUARDED_BY(mutex_);
  bool closed_ ABSL_GUARDED_BY(mutex_) = false;
};

}  // namespace twohop
