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
  Token other_token;
  bool is_source;
};

// Phase one for one shard: adds edges to its 1-balls, and lists the unions that they call for.
//
// The shards at the two ends of an edge each check their own end for a duplicate. Both see the same
// edges in the same order, so they agree without talking.
class Linker {
 public:
  Linker(Store& store, int shard, LazyPolicy policy, Outbox& outbox, LightUpdates& light,
         UpdateCounts& counts);

  // An edge is counted at one of its ends only.
  EdgeCounts Link(std::span<const HalfEdge> half_edges);

 private:
  void PrefetchNode(const HalfEdge& half) const;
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
