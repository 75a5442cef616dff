#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>

namespace twohop {

// Tells a thread that rests between its jobs to stop.
class StopFlag {
 public:
  void Raise() {
    const std::lock_guard lock(mutex_);
    raised_ = true;
    changed_.notify_all();
  }

  // Returns whether it is up, as soon as it is or after `rest`.
  bool RaisedWithin(std::chrono::duration<double> rest) {
    std::unique_lock lock(mutex_);
    return raised_ ||
           (rest.count() > 0 && changed_.wait_for(lock, rest, [this] { return raised_; }));
  }
  bool raised() { return RaisedWithin({}); }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  bool raised_ = false;
};

}  // namespace twohop
