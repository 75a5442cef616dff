#pragma once

#include <condition_variable>
#include <cstdint>
#include <mutex>

namespace twohop {

// A reader-writer lock for one writer, in which the two sides take turns: readers who waited for a
// slice of writing all run before the next slice, and a waiting writer admits no new reader. With
// std::shared_mutex a busy side starves the other. Works with std::lock_guard and std::shared_lock.
class TurnLock {
 public:
  void lock();
  void unlock();
  void lock_shared();
  void unlock_shared();

 private:
  std::mutex mutex_;
  std::condition_variable readers_turn_;
  std::condition_variable writers_turn_;
  bool writer_ = false;  // Holding the lock, or waiting for it.
  int readers_ = 0;
  int waiting_readers_ = 0;
  uint64_t turn_ = 0;
};

}  // namespace twohop
