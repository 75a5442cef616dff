#pragma once

#include <chrono>
#include <condition_variable>
#include <stop_token>

namespace twohop {

// Sleeps for `time` and returns true, or returns false as soon as a stop is requested.
inline bool SleepUnlessStopped(const std::stop_token& stop, std::chrono::duration<double> time) {
  struct {
    void lock() {}
    void unlock() {}
  } no_lock;  // The token is the only shared state, and it is thread-safe.
  std::condition_variable_any().wait_for(no_lock, stop, time, [] { return false; });
  return !stop.stop_requested();
}

}  // namespace twohop
