#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include <absl/functional/function_ref.h>

#include "core/threads/team.h"
#include "core/threads/turn_lock.h"
#include "core/update/shard.h"

namespace twohop {

// A writer's hold on the graph.
class Turn {
 public:
  explicit Turn(TurnLock& turns) : lock_(turns) {}

  void LetQueriesIn() {
    BesideQueries([] {});
  }
  // For work that writes nothing that a query reads.
  void BesideQueries(absl::FunctionRef<void()> work) {
    lock_.unlock();
    work();
    lock_.lock();
  }

 private:
  std::unique_lock<TurnLock> lock_;
};

// All the shards, their threads, and the ranking that their heaps make together.
class Shards {
 public:
  Shards(Store& store, const GraphOptions& options);

  // Returns once every shard has taken the step. A step for few items is over before another thread
  // could wake, and runs on this one.
  void Each(size_t items, absl::FunctionRef<void(Shard&)> step);
  void Each(absl::FunctionRef<void(Shard&)> step) { Each(SIZE_MAX, step); }

  template <typename Count>
  uint64_t Sum(Count count) const {
    uint64_t sum = 0;
    for (const auto& shard : shards_) sum += std::invoke(count, *shard);
    return sum;
  }

  // Call after any step that may raise scores.
  void RaiseBar();
  // Whether the heaps are sure to hold the best top_capacity vertices. Once scores have fallen they
  // may not, until Rerank.
  bool HoldTheBest() const;
  // Offers every vertex again, under a bar that is as low as need be. It scans the graph.
  void Rerank(Turn& turn);
  // The part of that which finds contenders among the vertices that store no sketch.
  void RankUnstored(Turn& turn);

  Shard::All all() const { return shards_; }
  Team& team() { return team_; }

 private:
  void InSlices(Turn& turn, void (Shard::*step)(Row first, Row count));

  const Store* store_;
  size_t top_capacity_;
  Bar bar_;
  std::vector<std::unique_ptr<Shard>> shards_;
  Team team_;
};

}  // namespace twohop
