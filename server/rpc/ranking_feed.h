#pragma once

#include <chrono>
#include <map>
#include <memory>
#include <mutex>

#include "twohop/graph.h"

namespace twohop {

// A ranking that many watchers share. They all wake on the same ticks, and the first one awake
// brings it up to date for the rest. Thread-safe.
class RankingFeed {
 public:
  using Clock = std::chrono::steady_clock;

  explicit RankingFeed(size_t h) : h_(h) {}

  // The first tick after `time`.
  static Clock::time_point TickAfter(Clock::time_point time);

  // The ranking as of `time`, or later.
  absl::StatusOr<std::shared_ptr<const Ranking>> AsOf(Clock::time_point time, const Graph& graph,
                                                      const QueryOptions& options);

 private:
  const size_t h_;
  std::mutex mutex_;
  std::shared_ptr<const Ranking> ranking_;
  Clock::time_point as_of_;
};

// The feeds that are being watched. Thread-safe.
class RankingFeeds {
 public:
  // One with at least the best `h`.
  std::shared_ptr<RankingFeed> Subscribe(size_t h, size_t top_capacity, Mode mode);

 private:
  std::mutex mutex_;
  std::map<std::pair<size_t, bool>, std::weak_ptr<RankingFeed>> feeds_;  // By h, and exactness.
};

}  // namespace twohop
