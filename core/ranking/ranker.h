#pragma once

#include <cstdint>
#include <vector>

#include "core/ranking/shard_ranker.h"
#include "core/threads/fair_shared_mutex.h"
#include "core/threads/per_shard.h"
#include "twohop/graph_options.h"

namespace twohop {

// Keeps track of the `top_capacity` vertices with the highest scores, as the sketches give them.
// This is the ranking's interface. The code that changes the graph reports events to shard(i), and
// reads threshold() to learn which pushes matter.
//
// Each shard has a heap of its best vertices. While scores only rise, the heaps are always right.
// When members fall, a vertex that a heap turned away may now be among the best, and the heaps
// cannot know which. The ranking is then stale until a rescan.
//
// The const methods need the graph's lock, shared or exclusive, and the others need it exclusively.
class Ranker {
 public:
  // `store` and `pool` outlive the ranker.
  Ranker(Store& store, ForkJoinPool& pool, const GraphOptions& options);

  // Where a shard's task reports the events that move its vertices' scores.
  ShardRanker& shard(int index) { return shards_[index]; }
  const RankThreshold& threshold() const { return threshold_; }

  // Sets the threshold to the highest cutoff of any heap. Call after any phase that may raise
  // scores.
  void UpdateThreshold();
  // Call after a round that may lower scores, with the number of edges that it tried to delete. If
  // the ranking is stale, this rescans once there have been (vertices + edges) / 16 deletions.
  void AfterDeletions(uint64_t edges, WriteLock& lock);
  // Makes the ranking right again: forgets the cutoffs, offers every stored vertex, lowers the
  // threshold, and ranks the new candidates. It reads the whole graph, and lets queries in as it
  // goes.
  void Rescan(WriteLock& lock);
  // Ranks a store that has just been filled from a snapshot.
  void RankLoadedGraph(WriteLock& lock);

  // The best `count` members of the heaps, best first.
  std::vector<RankEntry> Best(size_t count) const;

  bool stale() const { return stale_; }
  uint64_t rescans() const { return rescans_; }
  uint64_t heap_operations() const;

 private:
  // Whether the heaps are certain to hold the best top_capacity vertices.
  bool HeapsHoldTheBest() const;
  void FindCandidates(WriteLock& lock);
  void ForEachVertex(WriteLock& lock, void (ShardRanker::*visit)(Row));

  const Store* store_;
  size_t top_capacity_;
  RankThreshold threshold_;
  PerShard<ShardRanker> shards_;

  bool stale_ = false;
  uint64_t falls_at_last_check_ = 0;
  uint64_t deletions_since_rescan_ = 0;
  uint64_t rescans_ = 0;
};

}  // namespace twohop
