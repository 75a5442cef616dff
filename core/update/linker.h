#pragma once

#include <span>

#include "core/store/store.h"
#include "core/update/lazy_policy.h"
#include "core/update/light_updates.h"
#include "core/update/outbox.h"
#include "twohop/graph_stats.h"

namespace twohop {

// One end of an edge, as the shard that owns that end sees it.
struct HalfEdge {
  Row row;
  Vertex other;
  VertexHash other_hash;
  bool is_source;
};

// Adds a round's edges to one shard's 1-balls, and queues the heavy and light updates for them.
//
// The shards at the two ends of an edge each check their own end for a duplicate. Both see the same
// edges in the same order, so they agree without communicating.
class Linker {
 public:
  Linker(Store& store, int shard, LazyPolicy policy, Outbox& outbox, LightUpdates& light,
         UpdateCounts& counts);

  // Returns what became of the edges. Each is counted by the shard at one of its ends only.
  EdgeCounts Link(std::span<const HalfEdge> half_edges);

 private:
  void PrefetchState(const HalfEdge& half) const;
  void PrefetchBall(const HalfEdge& half) const;
  bool Insert(const HalfEdge& half);

  Store* store_;
  ShardStore* own_;
  int shard_;
  LazyPolicy policy_;
  Outbox* outbox_;
  LightUpdates* light_;
  UpdateCounts* counts_;
};

}  // namespace twohop
