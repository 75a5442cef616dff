// The standard mutex, annotated so that clang's -Wthread-safety can check who holds it.
//
// Mark each field that a mutex protects with ABSL_GUARDED_BY(mutex_), and each function that must
// be called with it held with ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_). The analysis does not follow a
// lock into a lambda, so write a wait as a loop: `while (!ready_) lock.Wait(changed_);`.
//
// absl::Mutex has the same annotations, but costs three times as much and gives false reports under
// ThreadSanitizer.

#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>

#include <absl/base/thread_annotations.h>

namespace twohop {

class ABSL_LOCKABLE Mutex {
 public:
  void Lock() ABSL_EXCLUSIVE_LOCK_FUNCTION() { mutex_.lock(); }
  void Unlock() ABSL_UNLOCK_FUNCTION() { mutex_.unlock(); }
  bool TryLock() ABSL_EXCLUSIVE_TRYLOCK_FUNCTION(true) { return mutex_.try_lock(); }

 private:
  friend class MutexLock;

  std::mutex mutex_;
};

// Holds a Mutex until it is destroyed.
class ABSL_SCOPED_LOCKABLE MutexLock {
 public:
  explicit MutexLock(Mutex& mutex) ABSL_EXCLUSIVE_LOCK_FUNCTION(mutex) : lock_(mutex.mutex_) {}
  // Takes over a mutex that TryLock has locked.
  MutexLock(Mutex& mutex, std::adopt_lock_t adopt) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex)
      : lock_(mutex.mutex_, adopt) {}
  // NOLINTNEXTLINE(modernize-use-equals-default): GCC takes no attribute on a defaulted function.
  ~MutexLock() ABSL_UNLOCK_FUNCTION() {}

  // These let go of the mutex for a while, and take it again.
  void Unlock() ABSL_UNLOCK_FUNCTION() { lock_.unlock(); }
  void Lock() ABSL_EXCLUSIVE_LOCK_FUNCTION() { lock_.lock(); }

  // Sleeps without the mutex until `changed` is notified. It may also wake for no reason.
  void Wait(std::condition_variable& changed) { changed.wait(lock_); }
  // The same, but returns false once the deadline has passed.
  bool WaitUntil(std::condition_variable& changed, std::chrono::steady_clock::time_point deadline) {
    return changed.wait_until(lock_, deadline) == std::cv_status::no_timeout;
  }

 private:
  std::unique_lock<std::mutex> lock_;
};

}  // namespace twohop
