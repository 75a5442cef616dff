#include "core/threads/fair_shared_mutex.h"

#include <algorithm>
#include <thread>
#include <utility>

namespace twohop {

void FairSharedMutex::Lock() {
  LetReadersGoOn();
  MutexLock lock(mutex_);
  writer_ = true;
  while (readers_ > 0) lock.Wait(readers_left_);
  locked_at_ = Clock::now();
}

// One thread often has many short reads to make, which would otherwise each wait for a write.
void FairSharedMutex::LetReadersGoOn() const {
  constexpr std::chrono::microseconds kLongestGapBetweenReads(5);
  Clock::time_point now = Clock::now();
  for (auto last_read = now;
       now < std::min(readers_turn_ends_, last_read + kLongestGapBetweenReads);) {
    std::this_thread::yield();
    now = Clock::now();
    if (readers_ > 0) last_read = now;
  }
}

// The waiting readers are counted in here, before they wake, so the writer cannot overtake them.
void FairSharedMutex::Unlock() {
  const MutexLock lock(mutex_);
  writer_ = false;
  readers_ = std::exchange(waiting_readers_, 0);
  ++writes_;
  if (readers_ > 0) {
    constexpr Clock::duration kLongestTurn = std::chrono::milliseconds(1);
    const Clock::time_point now = Clock::now();
    readers_turn_ends_ = now + std::min(now - locked_at_, kLongestTurn);
  }
  writes_since_delay_ = readers_ > 0 ? 0 : writes_since_delay_ + 1;
  writer_left_.notify_all();
}

void FairSharedMutex::LockShared() {
  MutexLock lock(mutex_);
  if (!writer_) {
    ++readers_;
    return;
  }
  ++waiting_readers_;
  for (const uint64_t before = writes_; writes_ == before;) lock.Wait(writer_left_);
}

void FairSharedMutex::UnlockShared() {
  const MutexLock lock(mutex_);
  if (--readers_ == 0) readers_left_.notify_one();
}

}  // namespace twohop
