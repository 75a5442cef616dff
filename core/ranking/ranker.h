#pragma once

#include <cstdint>
#include <vector>

#include "core/ranking/shard_ranker.h"
#include "core/threads/fair_shared_mutex.h"
#include "core/threads/per_shard.h"
#include "twohop/graph_options.h"

namespace twohop {

// Keeps track of the `top_capacity` vertices with the highest scores, as the sketches give them.
// This is the ranking's interface. The code that changes the graph reports events to shard(i).
//
// Each shard has a heap of its best vertices. While scores only rise, the heaps are right once the
// queued candidates have been scored. When members fall, a vertex that a heap turned away may now
// be among the best, and the heaps cannot know which. The ranking is then stale until a rescan.
//
// The const methods need the graph's lock, shared or exclusive, and the others need it exclusively.
class Ranker {
 public:
  // `store` and `pool` outlive the ranker.
  Ranker(Store& store, ForkJoinPool& pool, const GraphOptions& options);

  // Where a shard's task reports the events that move its vertices' scores.
  ShardRanker& shard(int index) { return shards_[index]; }
  const RankThreshold& threshold() const { return threshold_; }

  // No vertex outside the heaps had a higher score when it was last offered.
  DoubledScore highest_cutoff() const;
  // Call after any phase that may raise scores.
  void UpdateThreshold() { threshold_.Set(highest_cutoff()); }
  // Call when edges have come or gone with no events reported. A rescan is then due.
  void OnLoad() { stale_ = loaded_ = true; }
  bool awaits_load_rescan() const { return loaded_; }
  void OnDeletions(uint64_t count) { deletions_since_rescan_ += count; }

  // Finds out whether members that have fallen make the ranking stale. The next two do this too.
  void CheckFalls();
  // Does as much scoring and rescanning as this many changes pay for, so that ties cannot make a
  // change cost more than a constant.
  void AfterChanges(uint64_t changes, WriteLock& lock);
  // Does a slice of that work, even a rescan that is not due yet.
  void SettleSome();
  bool settled() const { return !stale_ && !rescanning() && unscored() == 0; }

  // The best `count` members of the heaps, best first.
  std::vector<RankEntry> Best(size_t count) const;
  // Whether the heaps may lack a vertex for any reason but the usual lag of lazy updates.
  bool incomplete() const { return stale_ || rescanning() || IsQueueLong(); }

  uint64_t rescans() const { return rescans_; }
  uint64_t heap_operations() const;

 private:
  uint64_t unscored() const;
  bool IsQueueLong() const;
  bool rescanning() const { return shards_.Sum(&ShardRanker::rescanning) > 0; }
  // Whether the heaps are certain to hold the best top_capacity vertices.
  bool HeapsHoldTheBest() const;
  bool IsRescanDue() const;
  void StartRescan();
  // Has each shard spend `budget` on `work`.
  void RunSlice(void (ShardRanker::*work)(uint64_t), uint64_t budget, size_t items);

  const Store* store_;
  size_t top_capacity_;
  double phi_;
  RankThreshold threshold_;
  PerShard<ShardRanker> shards_;

  bool stale_ = false;
  bool loaded_ = false;  // A bulk load is what made the ranking stale.
  uint64_t falls_at_last_check_ = 0;
  uint64_t deletions_since_rescan_ = 0;
  uint64_t rescans_ = 0;
};

}  // namespace twohop
