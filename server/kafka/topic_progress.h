#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <span>

#include "common/mutex.h"
#include "server/kafka/topic_position.h"
#include "twohop/graph_stats.h"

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
  Lag MeasureLag(absl::StatusOr<std::vector<int64_t>> ends,
                 std::chrono::steady_clock::time_point now = std::chrono::steady_clock::now());
  // The number of messages after `position` that were there when the lag was first measured, or
  // when the graph was last a second behind. It is 0 for a graph that keeps up with a live stream.
  uint64_t BacklogAfter(const TopicPosition& position) const;

  // A graph partition keeps the counts of the latest batches, for the daemons that wrote them.
  // `offset` is in topic partition 0, and rises from call to call.
  void NoteCounts(int64_t offset, const EdgeCounts& counts);
  std::optional<EdgeCounts> CountsOf(int64_t offset) const;
  static constexpr size_t kCountsKept = 32'768;
  static constexpr size_t kCountsBytes = kCountsKept * (sizeof(int64_t) + sizeof(EdgeCounts));

  // These count the messages that were skipped, and the ties that a TieDetector found.
  void NoteMalformed() { ++malformed_; }
  void NoteTie() { ++ties_; }
  uint64_t malformed() const { return malformed_; }
  uint64_t ties() const { return ties_; }

 private:
  struct EndSample {
    std::chrono::steady_clock::time_point time;
    std::vector<int64_t> ends;
  };

  std::atomic<uint64_t> malformed_ = 0;
  std::atomic<uint64_t> ties_ = 0;
  mutable Mutex mutex_;
  mutable std::condition_variable moved_;
  TopicPosition position_ ABSL_GUARDED_BY(mutex_);
  std::deque<EndSample> unreached_ ABSL_GUARDED_BY(mutex_);  // Oldest first.
  std::vector<int64_t> backlog_ends_ ABSL_GUARDED_BY(mutex_);
  std::deque<std::pair<int64_t, EdgeCounts>> counts_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace twohop
