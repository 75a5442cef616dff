#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <span>

#include "common/mutex.h"
#include "server/kafka/topic_position.h"

namespace twohop {

// How much of the topic has been applied to the graph, and how much is left. Thread-safe.
class TopicProgress {
 public:
  struct Lag {
    uint64_t messages = 0;
    double seconds = 0;  // The time since the oldest of those messages was first seen.
  };

  void MoveTo(TopicPosition position);
  TopicPosition position() const;

  // Returns whether every message before `offsets` is applied, waiting up to `timeout` for that.
  bool WaitFor(std::span<const int64_t> offsets, std::chrono::milliseconds timeout) const;
  // Takes the current end offsets of the topic partitions, or a failure if they are not known.
  Lag MeasureLag(absl::StatusOr<std::vector<int64_t>> ends);

 private:
  struct EndSample {
    std::chrono::steady_clock::time_point time;
    std::vector<int64_t> ends;
  };

  uint64_t MessagesBefore(std::span<const int64_t> offsets) const
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  mutable Mutex mutex_;
  mutable std::condition_variable moved_;
  TopicPosition position_ ABSL_GUARDED_BY(mutex_);
  std::deque<EndSample> unreached_ ABSL_GUARDED_BY(mutex_);  // Oldest first.
};

}  // namespace twohop
