#pragma once

#include <chrono>
#include <span>
#include <vector>

#include "core/ranking/ranker.h"
#include "core/repair/builder.h"
#include "core/repair/expirer.h"
#include "core/repair/invalidator.h"
#include "core/repair/unlinker.h"
#include "core/update/inserter.h"

namespace twohop {

// Deletes edges and vertices, and repairs the sketches afterwards.
//
// A register is a maximum, so a deleted vertex cannot be taken out of it. Instead, a round makes
// the adjacency right at once, counts the registers of each sketch that may now be too high
// (stale), and rebuilds a sketch from the adjacency when too many are. A round goes through these
// phases:
//
//   inspect    Invalidator   Counts what each deleted edge's tail may lose from its 2-ball.
//   unlink     Unlinker      Removes the edges, and notes the hashes that 1-balls lose.
//   trace      Unlinker      Rebuilds the hubs' 1-balls that are too stale, and notes the same.
//              Invalidator   Counts what the tails' in-neighbours may lose, from all those hashes.
//   mark       Rebuilder     Adds the counts up, and queues the 2-balls that are too stale.
//              Unlinker      Installs the new 1-balls.
//              ShardRanker   Lowers the scores of the vertices whose degree fell.
//              Expirer       Under a window, erases the vertices that have no edge left.
//
// Trace and mark take turns, in slices. The Builder then rebuilds the queued 2-balls. Inspect and
// trace may scan a hub, but only read the store, so queries run alongside them. No flush may be
// under way.
//
// The const methods need the graph's lock, shared or exclusive, and the others need it exclusively.
class Deleter {
 public:
  // The arguments outlive the deleter.
  Deleter(Store& store, ForkJoinPool& pool, Ranker& ranker, Inserter& inserter, Builder& builder,
          const StaleLimits& limits);

  void DeleteEdges(const Endpoints& edges, WriteLock& lock);
  void DeleteVertices(const Endpoints& vertices, WriteLock& lock);
  void DeleteAll(WriteLock& lock);
  // Deletes the edges that were last seen before the horizon, and returns how many.
  uint64_t Expire(int64_t horizon, WriteLock& lock);
  // Repairs some of what is stale: hubs' 1-balls first, and then 2-balls.
  void SettleSome(WriteLock& lock);
  // Whether SettleSome has anything to do, if only to empty its lists.
  bool has_work() const { return lists_one_balls() || builder_->has_work(); }

  EdgeCounts edge_counts() const;
  // Rises with each request to delete vertices, whether they were there or not, and whoever owns
  // them.
  uint64_t vertex_deletions() const { return vertex_deletions_; }
  RepairCounts repair_counts() const;
  void FreeBuffers(int shard) {
    shards_[shard].invalidator.FreeBuffers();
    shards_[shard].unlinker.FreeBuffers();
    shards_[shard].arcs.Free();
  }

 private:
  struct alignas(kCacheLineBytes) Shard {
    int index;
    Invalidator invalidator;
    Unlinker unlinker;
    Expirer expirer;
    Scratch<Arc> arcs;  // The round's arcs whose tail this shard owns.
  };

  // Deletes the vertices' edges, a bounded number at a time.
  void Isolate(std::span<const Vertex> vertices, WriteLock& lock);
  void Erase(Vertex v);
  // Runs a round, and returns how many of the edges were there and are counted by this partition.
  // Expired ones have no time left.
  uint64_t RunRound(std::span<const Arc> edges, WriteLock& lock, bool expired = false);
  // The phases from trace on, after these edges have been unlinked.
  void TraceAndRebuild(std::span<const Arc> edges, size_t items, WriteLock& lock);
  void ShrinkTimes(WriteLock& lock);
  bool lists_one_balls() const;

  Store* store_;
  Ranker* ranker_;
  Builder* builder_;
  PerShard<Shard> shards_;
  EdgeCounts counts_;
  uint64_t vertex_deletions_ = 0;
  std::chrono::steady_clock::duration time_spent_{};
};

}  // namespace twohop
