#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "core/memory/scratch.h"
#include "core/store/store.h"
#include "core/update/outbox.h"
#include "twohop/graph_stats.h"

namespace twohop {

// Turns one shard's light updates into pushes, and keeps track of its red edges. A flush is the
// paper's batch of light updates: it sends a vertex's delta to all of its in-neighbours.
class LightUpdates {
 public:
  LightUpdates(Store& store, int shard, Outbox& outbox, UpdateCounts& counts);

  // These four are the steps of LazyPolicy.
  void AddRedEdge(VertexState& state) {
    ++state.red;
    ++red_edges_;
  }
  void MakeEdgesBlack(VertexState& state) { red_edges_ -= std::exchange(state.red, 0); }
  void ToAllNeighbours(Row x, VertexState& state) {
    if (state.flush_queued) return;
    state.flush_queued = true;
    flushes_.push_back(x);
  }
  void ToRandomNeighbours(Row x, VertexState& state, int k);

  // Call when an edge has been deleted. It is taken to have been black, unless all were red.
  void LimitRedToDegree(VertexState& state) {
    if (state.red <= state.out.size()) return;
    --state.red;
    --red_edges_;
  }

  // Call once the store has been filled from a snapshot.
  void CountLoadedRedEdges();

  // Queues flushes for some of the vertices that still have red edges.
  void QueueSettling();

  // Sends the random updates and a bounded part of the queued flushes, and seals the outbox. Call
  // it again until no flush is queued. No edge may be added or deleted meanwhile, since a hub's
  // flush resumes at a slot of its hash table.
  void Send();
  size_t queued_flushes() const { return flushes_.size(); }

  uint64_t red_edges() const { return red_edges_; }

 private:
  // One random update: the vertex that sends it, and the slot drawn among its in-neighbours.
  struct Draw {
    Row sender;
    const Vertex* slot;
  };

  void ListAsRed(Row x, VertexState& state);
  void SendDraws();
  // Returns the vertices whose flush it finished.
  std::span<const Row> SendFlushes();
  void FinishFlush(Row x);

  const Store* store_;
  ShardStore* own_;
  Outbox* outbox_;
  UpdateCounts* counts_;
  uint64_t random_state_;
  uint64_t red_edges_ = 0;
  Scratch<Draw> draws_;
  std::vector<Row> red_vertices_;  // Those with VertexState::red_listed.

  std::vector<Row> flushes_;
  size_t next_flush_ = 0;
  size_t next_slot_ = 0;   // A position among the in-neighbours of flushes_[next_flush_].
  bool settling_ = false;  // Whether the queued flushes are for settling.
};

}  // namespace twohop
