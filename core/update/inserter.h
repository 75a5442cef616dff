#pragma once

#include <cstdint>

#include "core/ranking/ranker.h"
#include "core/store/key.h"
#include "core/threads/per_shard.h"
#include "core/update/light_updates.h"
#include "core/update/linker.h"
#include "core/update/outbox.h"
#include "core/update/receiver.h"
#include "core/update/resolver.h"
#include "twohop/graph_stats.h"

namespace twohop {

// Runs Lazy-Alg on rounds of new edges. A round goes through these phases:
//
//   resolve   Resolver       Ids become vertices.
//   link      Linker         1-balls grow, and LazyPolicy decides which 2-balls are to be updated.
//   send      LightUpdates   Those updates are listed in the shard's Outbox, as pushes.
//   receive   Receiver       Each shard applies the pushes aimed at it, and tells the ranking.
//
// A shard goes from link to send without waiting. A large flush is sent and received in slices,
// with queries in between. docs/architecture.md says what each phase may read and write.
//
// The const methods need the graph's lock, shared or exclusive, and the others need it exclusively.
class Inserter {
 public:
  // `store`, `pool` and `ranker` outlive the inserter.
  Inserter(Store& store, ForkJoinPool& pool, Ranker& ranker, const GraphOptions& options);

  // When this returns, no flush is under way.
  void Insert(const Endpoints& edges, WriteLock& lock);
  // Flushes some of the vertices that still have red edges.
  void SettleSome(WriteLock& lock);
  // Call once the store has been filled from a snapshot.
  void CountLoadedRedEdges();

  // Deletions adjust a shard's red edges through this.
  LightUpdates& light_updates(int shard) { return shards_[shard].light_updates; }

  uint64_t red_edges() const;
  // The edges of a round whose flushes are still being sent. They already count as black.
  uint64_t edges_being_flushed() const { return edges_being_flushed_; }
  EdgeCounts edge_counts() const;
  UpdateCounts update_counts() const;

 private:
  struct alignas(kCacheLineBytes) Shard {
    Shard(Store& store, int shard, Ranker& ranker, const GraphOptions& options);

    int index;
    EdgeCounts edge_counts;
    UpdateCounts update_counts;
    Scratch<HalfEdge> half_edges;  // The ends of the round's edges that this shard owns.
    Resolver resolver;
    Outbox outbox;
    LightUpdates light_updates;
    Linker linker;
    Receiver receiver;
  };

  void Link(Shard& shard, const Endpoints& edges);
  void Receive(size_t items);
  void FinishFlushes(WriteLock& lock);

  Store* store_;
  Ranker* ranker_;
  PerShard<Shard> shards_;
  uint64_t edges_being_flushed_ = 0;
};

}  // namespace twohop
