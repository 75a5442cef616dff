#pragma once

#include <chrono>
#include <condition_variable>
#include <list>

#include <absl/functional/function_ref.h>
#include <absl/status/status.h>

#include "common/mutex.h"

namespace twohop {

// Lets threads do something one at a time, first come first served. Unlike the wait for a mutex,
// the wait for a turn can be cancelled. Thread-safe.
class Turns {
 public:
  // Waits for this thread's turn, and returns the result of `work`.
  absl::Status Take(absl::FunctionRef<bool()> cancelled, absl::FunctionRef<absl::Status()> work) {
    constexpr std::chrono::milliseconds kPollInterval(10);
    MutexLock lock(mutex_);
    const auto place = line_.emplace(line_.end());
    bool gave_up = false;
    while (!gave_up && place != line_.begin()) {
      if (lock.WaitUntil(*place, std::chrono::steady_clock::now() + kPollInterval)) continue;
      lock.Unlock();
      gave_up = cancelled();
      lock.Lock();
    }
    lock.Unlock();
    absl::Status status = gave_up ? absl::CancelledError("the call was cancelled") : work();
    lock.Lock();
    line_.erase(place);
    if (!line_.empty()) line_.front().notify_one();
    return status;
  }

 private:
  Mutex mutex_;
  std::list<std::condition_variable> line_ ABSL_GUARDED_BY(mutex_);  // The first has its turn.
};

}  // namespace twohop
