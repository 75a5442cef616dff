#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/store/store.h"
#include "core/update/bar.h"
#include "core/update/outbox.h"
#include "core/update/top_heap.h"

namespace twohop {

// Phase two for one shard: applies the pushes aimed at its 2-balls, and keeps its heap up to date.
class Receiver {
 public:
  Receiver(Store& store, int shard, size_t top_capacity, const Bar& bar);

  void Receive(const Outbox& outbox);

  // Call for a new vertex, and for one whose degree has risen.
  void Review(Row row) {
    Node& node = own_->nodes[row];
    if (node.stored) {
      Rescore(row, node);
    } else if (IsCandidate(node)) {
      NeedsNoSketch(node) ? OfferUnstored(row, node) : StartStoring(row, node);
    }
  }

  // Call for a vertex whose degree has fallen.
  void Revise(Row row);
  // Call when a hub's 1-ball has shrunk, since its leaves are ranked by that.
  void ReviseLeaves();
  // Replaces a stored 2-ball, or stops storing it if it is no longer needed.
  void Replace(Row row, RegistersView sketch);
  // Call before a vertex is erased.
  void Forget(Row row);

  // For a new ranking: once, and then for every vertex. HearLoudVertices and Review complete it.
  void Reopen(size_t capacity);
  void OfferStored(Row row);

  // For a vertex from an image: scores its stored sketch, or builds the one that a hub needs.
  void Adopt(Row row);
  // Learns what the pushes of the loud vertices, in every shard, would have announced.
  void HearLoudVertices();

  const TopHeap& heap() const { return heap_; }
  uint64_t applied() const { return applied_; }

 private:
  Vertex VertexAt(Row row) const { return store_->layout().VertexAt(shard_, row); }
  uint8_t& FloorAt(Row row) const { return store_->floors()[VertexAt(row)]; }

  void PrefetchFor(const Outbox& outbox, Push push);
  void Apply(const Outbox& outbox, Push push);
  void AddTokens(Row row, const Node& node, std::span<const Token> tokens);
  // The tokens that exceed `floor`, valid until the next call.
  std::span<const Token> Above(uint8_t floor, std::span<const Token> tokens);
  void StartStoring(Row row, Node& node);
  bool IsCandidate(const Node& node) const {
    return (node.out.is_hub() || bar_->IsContender(node)) && !node.unranked;
  }
  // A vertex with no neighbours scores 0, and the 2-ball of a hub's leaf is the hub's 1-ball. That
  // spares a sketch for each of the millions that may tie in a star, or in what is left of one.
  bool NeedsNoSketch(const Node& node) const {
    if (node.out.size() != 1) return node.out.size() == 0;
    return !own_->directed && bar_->is_set() && store_->node(node.out.slots().front()).out.is_hub();
  }
  void OfferUnstored(Row row, const Node& node);
  void ReviseUnstoredMember(Row row);
  std::vector<Row> UnstoredMembers() const;
  // Brings the tally, floor and score up to date with the sketch.
  void Recount(Row row, const Node& node);
  void Rescore(Row row, const Node& node) {
    heap_.Offer(ScoredAt(row, node, own_->standings[node.ball]));
  }
  Scored ScoredAt(Row row, const Node& node, const Standing& standing) const {
    const uint64_t size = store_->SketchSize(node.out.size(), standing.tally);
    return {PointsOf(node.out.size(), size), standing.id_start, VertexAt(row)};
  }

  Store* store_;
  ShardStore* own_;
  const Bar* bar_;
  int shard_;
  TopHeap heap_;
  uint64_t applied_ = 0;
  std::array<Token, NeighbourSet::kHubDegree> above_{};
};

}  // namespace twohop
