#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>

#include <absl/functional/function_ref.h>

#include "common/mutex.h"

namespace twohop {

// A phase-fair reader-writer lock. A waiting writer admits no new reader, and the readers that
// waited for a writer all run before the writer can lock again. While they keep reading, the
// writer stays out for as long as it kept them out, up to a millisecond. With std::shared_mutex,
// whichever side is busy starves the other.
//
// At most one thread may hold or wait for the exclusive lock; the caller must ensure that. Neither
// lock is recursive.
class ABSL_LOCKABLE FairSharedMutex {
 public:
  void Lock() ABSL_EXCLUSIVE_LOCK_FUNCTION();
  void Unlock() ABSL_UNLOCK_FUNCTION();
  void LockShared() ABSL_SHARED_LOCK_FUNCTION();
  void UnlockShared() ABSL_UNLOCK_FUNCTION();

  // A reader can poll this to learn that it is keeping a writer waiting.
  bool WriterIsWaiting() const { return writer_.load(std::memory_order_relaxed); }

  // Whether a reader had to wait for any of the last few thousand writes, which is about a second
  // of ingest. Only the holder of the exclusive lock may ask.
  bool HasDelayedReadersLately() const { return writes_since_delay_ < 2048; }
  // The same for the last few dozen writes.
  bool DelaysReadersOften() const { return writes_since_delay_ < 64; }

  // Tells the analysis of a shared lock that an object holds from one call to the next.
  void AssertSharedHeld() const ABSL_ASSERT_SHARED_LOCK() {}

 private:
  using Clock = std::chrono::steady_clock;

  void LetReadersGoOn() const;

  Mutex mutex_;
  std::condition_variable writer_left_;
  std::condition_variable readers_left_;
  // A writer holds the lock, or waits for it. This is written only under mutex_.
  std::atomic<bool> writer_ = false;
  std::atomic<int> readers_ = 0;  // So is this.
  int waiting_readers_ ABSL_GUARDED_BY(mutex_) = 0;
  uint64_t writes_ ABSL_GUARDED_BY(mutex_) = 0;  // How often the exclusive lock was released.
  // Only the writer uses these.
  uint64_t writes_since_delay_ = INT64_MAX;
  Clock::time_point locked_at_;
  Clock::time_point readers_turn_ends_;
};

// Holds the exclusive lock for a long change, which it cuts into slices with readers in between.
class ABSL_SCOPED_LOCKABLE WriteLock {
 public:
  explicit WriteLock(FairSharedMutex& mutex) ABSL_EXCLUSIVE_LOCK_FUNCTION(mutex) : mutex_(&mutex) {
    mutex_->Lock();
  }
  WriteLock(const WriteLock&) = delete;
  WriteLock& operator=(const WriteLock&) = delete;
  ~WriteLock() ABSL_UNLOCK_FUNCTION() { mutex_->Unlock(); }

  bool HasDelayedReadersLately() const { return mutex_->HasDelayedReadersLately(); }
  bool DelaysReadersOften() const { return mutex_->DelaysReadersOften(); }

  // Lets the readers that are waiting run, and then takes the lock again.
  void YieldToReaders() {
    AlongsideReaders([] {});
  }
  // Runs `work` while readers run too. It may read anything, since this is the only writer, but
  // must write nothing that a reader reads.
  void AlongsideReaders(absl::FunctionRef<void()> work) ABSL_NO_THREAD_SAFETY_ANALYSIS {
    mutex_->Unlock();
    work();
    mutex_->Lock();
  }

 private:
  FairSharedMutex* mutex_;
};

}  // namespace twohop
