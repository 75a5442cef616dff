#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "core/memory/scratch.h"
#include "core/ranking/shard_ranker.h"
#include "core/store/fan_out.h"
#include "core/store/store.h"
#include "core/update/outbox.h"
#include "twohop/graph_stats.h"

namespace twohop {

// Turns one shard's light updates into pushes, and keeps track of its red edges. A flush is the
// paper's batch of light updates: it sends a vertex's delta to all of its in-neighbours.
//
// A vertex with only short lists sends its updates at once, while those are in cache. A hub's wait
// for the end of the round, so that its flushes merge and its cache misses overlap.
class LightUpdates {
 public:
  LightUpdates(Store& store, int shard, Outbox& outbox, ShardRanker& ranker, UpdateCounts& counts);

  // These four are the steps of LazyPolicy.
  void AddRedEdge(VertexState& state) {
    ++state.red;
    ++red_edges_;
  }
  void MakeEdgesBlack(VertexState& state) { red_edges_ -= std::exchange(state.red, 0); }
  void ToAllNeighbours(Row x, VertexState& state);
  void ToRandomNeighbours(Row x, VertexState& state, int k);

  // Sends x's delta to those of `hubs` that have an edge to it. This is no part of Lazy-Alg.
  void ToEagerHubs(Row x, const VertexState& state, std::span<const Vertex> hubs);

  // Call when an edge has been deleted. It is taken to have been black, unless all were red.
  void LimitRedToDegree(VertexState& state) {
    if (state.red <= state.out.size()) return;
    --state.red;
    --red_edges_;
  }

  // Starts the flushes of some of the vertices that still have red edges.
  void QueueSettling();

  // Sends the hubs' random updates and a bounded part of their flushes, and seals the outbox. Call
  // it again until no flush is queued.
  void Send();
  bool has_queued() const { return !flushes_.empty(); }

  void FreeBuffers() {
    red_vertices_.shrink_to_fit();
    drawers_.Free();
    draws_.Free();
    flushes_.FreeBuffers();
    outbox_->FreeBuffers();
  }

  uint64_t red_edges() const { return red_edges_; }
  // This can be true with no red edges left, until QueueSettling has gone through its list.
  bool lists_any() const { return !red_vertices_.empty(); }

 private:
  struct Flush {
    Row row;
  };
  // One random update of a hub, to one of `slots`.
  struct Draw {
    Message message;
    const Vertex* slots;
    uint32_t size;
    uint32_t drawn = 0;
  };

  uint32_t RandomBelow(uint64_t n) { return Reduce(Mix(++random_state_), n); }
  void SendDraws();
  void FinishFlush(VertexState& state, uint32_t in_neighbours);

  ShardStore* own_;
  Outbox* outbox_;
  ShardRanker* ranker_;
  UpdateCounts* counts_;
  uint64_t random_state_;
  uint64_t red_edges_ = 0;
  std::vector<Row> red_vertices_;  // Those with VertexState::red_listed.

  Scratch<std::pair<Row, int>> drawers_;  // The hubs that owe random updates, and how many.
  Scratch<Draw> draws_;
  FanOut<Flush> flushes_;
  bool settling_ = false;  // Whether the flushes under way are for settling.
};

}  // namespace twohop
