#include "core/threads/fair_shared_mutex.h"

#include <algorithm>
#include <utility>

namespace twohop {

void FairSharedMutex::Lock() {
  MutexLock lock(mutex_);
  writer_ = true;
  while (readers_ > 0) lock.Wait(readers_left_);
}

// The waiting readers are counted in here, before they wake, so the writer cannot overtake them.
void FairSharedMutex::Unlock() {
  const MutexLock lock(mutex_);
  writer_ = false;
  readers_ = std::exchange(waiting_readers_, 0);
  ++writes_;
  constexpr int kWritesRemembered = 2048;
  writes_to_remember_delay_ =
      readers_ > 0 ? kWritesRemembered : std::max(writes_to_remember_delay_ - 1, 0);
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
