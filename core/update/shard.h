#pragma once

#include <memory>
#include <span>

#include "core/memory/scratch.h"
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

  // These three take charge of a store that was filled from an image, in this order.
  void Adopt(uint64_t edges);
  void HearLoudVertices() { receiver_.HearLoudVertices(); }
  void Review(Row first, Row count);

  bool flushing() const { return light_.flushing(); }
  uint64_t red_edges() const { return light_.red_edges(); }
  uint64_t edges() const { return adopted_edges_ + edge_counts_.inserted; }
  const TopHeap& heap() const { return receiver_.heap(); }
  const EdgeCounts& edge_counts() const { return edge_counts_; }
  UpdateCounts update_counts() const;

 private:
  ShardStore* own_;
  Layout layout_;
  uint64_t adopted_edges_ = 0;
  EdgeCounts edge_counts_;
  UpdateCounts update_counts_;
  Scratch<HalfEdge> half_edges_;
  Resolver resolver_;
  Outbox outbox_;
  LightUpdates light_;
  Linker linker_;
  Receiver receiver_;
};

}  // namespace twohop
