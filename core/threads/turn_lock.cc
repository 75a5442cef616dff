#include "core/threads/turn_lock.h"

#include <utility>

namespace twohop {

void TurnLock::lock() {
  std::unique_lock lock(mutex_);
  writer_ = true;
  writers_turn_.wait(lock, [this] { return readers_ == 0; });
}

void TurnLock::unlock() {
  const std::lock_guard lock(mutex_);
  writer_ = false;
  readers_ = std::exchange(waiting_readers_, 0);
  ++turn_;
  readers_turn_.notify_all();
}

void TurnLock::lock_shared() {
  std::unique_lock lock(mutex_);
  if (!writer_) {
    ++readers_;
    return;
  }
  ++waiting_readers_;
  readers_turn_.wait(lock, [this, turn = turn_] { return turn_ != turn; });
}

void TurnLock::unlock_shared() {
  const std::lock_guard lock(mutex_);
  if (--readers_ == 0) writers_turn_.notify_one();
}

}  // namespace twohop
