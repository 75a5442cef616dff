#pragma once

#include <memory>
#include <span>

#include "core/memory/scratch.h"
#include "core/repair/doubter.h"
#include "core/repair/mender.h"
#include "core/repair/unlinker.h"
#include "core/store/key.h"
#include "core/store/store.h"
#include "core/update/light_updates.h"
#include "core/update/linker.h"
#include "core/update/outbox.h"
#include "core/update/receiver.h"
#include "core/update/resolver.h"
#include "twohop/graph_stats.h"

namespace twohop {

// The only writer of one shard's vertices. A round of edges runs through these steps in order, each
// on all shards at once, and every shard finishes a step before any starts the next:
//
//   Resolve      ids become vertices
//   Link         phase one: 1-balls grow, and pushes are listed
//   Receive      phase two: pushes are applied to 2-balls
//   Flush        while any shard is flushing(): more pushes are listed, and then received
//
// A round of deletions has steps of its own. Deleter says when to take them.
class alignas(kCacheLineBytes) Shard {
 public:
  using All = std::span<const std::unique_ptr<Shard>>;

  Shard(Store& store, int index, const GraphOptions& options, const Bar& bar);

  void Resolve(const Endpoints& endpoints) { resolver_.Resolve(endpoints); }
  void Link(const Endpoints& endpoints, All shards);
  void Receive(All shards);
  void Flush() { light_.ListPushes(); }
  // Takes the place of Resolve and Link in a round of settling.
  void StartSettling();

  // A round of deletions, in order. The first and the third only read the store.
  void DoubtTails(std::span<const Arc> edges);
  void Unlink(std::span<const Arc> edges) { edges_ -= unlinker_.Unlink(edges, arcs_.items()); }
  void TraceLosses();
  void TakeDoubts(All shards);
  void Revise(All shards);
  // Takes the place of the first two in a round of settling.
  void StartSettlingHubs();
  // Call before a vertex with no edges is erased.
  void Forget(Row row);

  // Takes charge of a store that was filled from an image.
  void Adopt(uint64_t edges);
  // Slices of a scan for the ranking.
  void OfferStored(Row first, Row count);
  void Review(Row first, Row count);

  Receiver& receiver() { return receiver_; }
  Mender& mender() { return mender_; }
  uint64_t doubted_hubs() const { return unlinker_.pending(); }
  uint64_t doubted_balls() const { return mender_.pending(); }
  uint64_t resketched_hubs() const { return unlinker_.resketched(); }

  bool flushing() const { return light_.flushing(); }
  uint64_t red_edges() const { return light_.red_edges(); }
  uint64_t edges() const { return edges_; }
  const TopHeap& heap() const { return receiver_.heap(); }
  const EdgeCounts& edge_counts() const { return edge_counts_; }
  UpdateCounts update_counts() const;

 private:
  ShardStore* own_;
  Layout layout_;
  int index_;
  uint64_t edges_ = 0;
  EdgeCounts edge_counts_;
  UpdateCounts update_counts_;
  Scratch<HalfEdge> half_edges_;
  Resolver resolver_;
  Outbox outbox_;
  LightUpdates light_;
  Linker linker_;
  Receiver receiver_;

  Scratch<Arc> arcs_;
  Unlinker unlinker_;
  Doubter doubter_;
  Mender mender_;
};

}  // namespace twohop
