#pragma once

#include <chrono>
#include <map>
#include <memory>
#include <optional>
#include <tuple>

#include <absl/functional/function_ref.h>

#include "common/mutex.h"
#include "twohop/graph.h"

namespace twohop {

// A ranking that many watchers share. They all wake on the same ticks, and the first one awake
// brings it up to date for the rest. Thread-safe.
class RankingFeed {
 public:
  using Clock = std::chrono::steady_clock;

  // Returns the first tick after `time`. Ticks are 50 ms apart.
  static Clock::time_point TickAfter(Clock::time_point time);

  // Returns a ranking that was current at `time` or later, and calls `rank` if there is none.
  absl::StatusOr<std::shared_ptr<const Ranking>> AsOf(
      Clock::time_point time, const Graph& graph, const std::function<bool()>& cancelled,
      absl::FunctionRef<absl::StatusOr<Ranking>()> rank);

 private:
  Mutex mutex_;
  std::shared_ptr<const Ranking> ranking_ ABSL_GUARDED_BY(mutex_);
  Clock::time_point as_of_ ABSL_GUARDED_BY(mutex_);
};

// The feeds that are being watched. Thread-safe.
class RankingFeeds {
 public:
  // Returns the feed for this length, mode and direction. It lives while a watcher holds it.
  std::shared_ptr<RankingFeed> Subscribe(size_t h, const QueryOptions& options);

 private:
  using Key = std::tuple<size_t, Mode, std::optional<Direction>>;

  Mutex mutex_;
  std::map<Key, std::weak_ptr<RankingFeed>> feeds_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace twohop
