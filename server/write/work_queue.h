#pragma once

#include <chrono>
#include <condition_variable>
#include <optional>
#include <utility>
#include <vector>

#include <absl/functional/function_ref.h>
#include <absl/status/status.h>

#include "common/mutex.h"

namespace twohop {

inline absl::Status StoppingError() { return absl::UnavailableError("the daemon is stopping"); }

// An unbounded queue from many threads to one, the worker, which takes all the waiting items at
// once.
template <typename T>
class WorkQueue {
 public:
  // Fails only if the queue is closed.
  absl::Status Push(T item) {
    MutexLock lock(mutex_);
    if (closed_) return StoppingError();
    items_.push_back(std::move(item));
    if (substitute_works_) return absl::OkStatus();
    lock.Unlock();  // Or the woken thread would have to wait again, for the mutex.
    changed_.notify_one();
    return absl::OkStatus();
  }

  // If the worker is waiting with nothing to do, runs `work` on this thread in its place, which
  // saves waking it. `work` may use the worker's state, and returns whether to end the worker's
  // wait early.
  bool TryInPlaceOfWorker(absl::FunctionRef<bool()> work) {
    MutexLock lock(mutex_);
    if (!worker_is_idle_ || substitute_works_ || closed_ || !items_.empty()) return false;
    substitute_works_ = true;
    lock.Unlock();
    const bool wake = work();
    lock.Lock();
    substitute_works_ = false;
    if (wake || !items_.empty()) worker_is_idle_ = false;
    if (!worker_is_idle_) changed_.notify_one();
    return true;
  }

  // Returns no items if `timeout` passes first, and nullopt once the queue is closed and empty.
  std::optional<std::vector<T>> TakeAll(std::chrono::milliseconds timeout) {
    const auto deadline = std::chrono::steady_clock::now() + timeout;
    MutexLock lock(mutex_);
    worker_is_idle_ = timeout.count() > 0;
    while (worker_is_idle_ && !closed_ && items_.empty() && lock.WaitUntil(changed_, deadline))
      continue;
    worker_is_idle_ = false;
    while (substitute_works_) lock.Wait(changed_);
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
  bool worker_is_idle_ ABSL_GUARDED_BY(mutex_) = false;
  bool substitute_works_ ABSL_GUARDED_BY(mutex_) = false;
};

}  // namespace twohop
