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

// Turns one shard's light updates into pushes, and keeps track of the red edges still owed.
class LightUpdates {
 public:
  LightUpdates(Store& store, int shard, Outbox& outbox, UpdateCounts& counts);

  // The steps of LazyPolicy.
  void Redden(Node& node) {
    ++node.red;
    ++red_edges_;
  }
  void Blacken(Node& node) { red_edges_ -= std::exchange(node.red, 0); }
  void ToAllNeighbours(Row x, Node& node) {
    if (node.flush_due) return;
    node.flush_due = true;
    flushes_.push_back(x);
  }
  void ToRandomNeighbours(Row x, Node& node, int k);

  // Call when an edge is gone. It counts as a black one while there are any.
  void LimitRedToDegree(Node& node) {
    if (node.red <= node.out.size()) return;
    --node.red;
    --red_edges_;
  }

  // Takes on red edges that did not come through the policy.
  void Adopt(Row x, Node& node);

  // Queues flushes for some of the vertices that still have red edges.
  void QueueSettling();

  // Lists the random pushes and a bounded part of the queued flushes, and seals the outbox. While
  // flushing(), call again, and add no edge meanwhile: a hub's flush resumes at a slot of its
  // table.
  void ListPushes();
  bool flushing() const { return !flushes_.empty(); }

  uint64_t red_edges() const { return red_edges_; }

 private:
  struct Draw {
    Row sender;
    const Vertex* slot;
  };

  void MarkToSettle(Row x, Node& node);
  void ListDraws();
  // Returns the flushes that it listed to their end.
  std::span<const Row> ListFlushes();
  void FinishFlush(Row x);

  const Store* store_;
  ShardStore* own_;
  Outbox* outbox_;
  UpdateCounts* counts_;
  uint64_t random_state_;
  uint64_t red_edges_ = 0;
  Scratch<Draw> draws_;
  std::vector<Row> to_settle_;

  std::vector<Row> flushes_;
  size_t next_flush_ = 0;
  size_t next_slot_ = 0;   // In the audience of flushes_[next_flush_].
  bool settling_ = false;  // Why the queued flushes were queued.
};

}  // namespace twohop
