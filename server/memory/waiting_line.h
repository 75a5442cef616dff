#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <list>
#include <memory>

#include <absl/status/statusor.h>

#include "common/mutex.h"

namespace twohop {

// Polled before a wait and during it, which fails as cancelled once this returns true.
using CancelCheck = std::function<bool()>;

// Lets threads go ahead, first come first served, for as long as their weights fit a capacity. One
// may always go ahead alone, so with no capacity they take turns. Thread-safe.
class WaitingLine {
  struct Entry;

 public:
  using Clock = std::chrono::steady_clock;

  struct Options {
    std::function<uint64_t()> capacity = [] { return 0; };  // It is called with no lock held.
    // A wait that has lasted this long fails as busy.
    Clock::duration patience = std::chrono::hours(24);
    // A weight is only a guess until it is confirmed, and stops counting after this long.
    Clock::duration guesses_last = std::chrono::hours(24);
  };

  // A thread's weight counts until its place is destroyed.
  struct Leave {
    void operator()(Entry* entry) const;
  };
  using Place = std::unique_ptr<Entry, Leave>;

  WaitingLine() = default;
  explicit WaitingLine(Options options) : options_(std::move(options)) {}

  absl::StatusOr<Place> Join(uint64_t weight, const CancelCheck& cancelled);
  // Puts the real weight in place of the guess. `place` may be null.
  static void Confirm(const Place& place, uint64_t weight);

 private:
  struct Entry {
    WaitingLine* line = nullptr;
    std::list<Entry>::iterator self;
    uint64_t weight = 0;
    Clock::time_point counts_until;
    bool waiting = true;
    std::condition_variable woken;
  };

  bool HasRoom(uint64_t weight, uint64_t capacity) const ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void WakeFirst() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const Options options_{};
  Mutex mutex_;
  std::list<Entry> waiting_ ABSL_GUARDED_BY(mutex_);
  std::list<Entry> ahead_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace twohop
