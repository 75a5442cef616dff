#pragma once

#include <array>
#include <span>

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
    } else if (node.out.is_hub() || bar_->IsContender(node)) {
      IsLeafOfHub(node) ? RescoreLeaf(row, node) : StartStoring(row, node);
    }
  }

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
  // The 2-ball of such a leaf is the hub's 1-ball, so it can be ranked without storing one. That
  // spares a sketch for each of the millions that may tie in a star.
  bool IsLeafOfHub(const Node& node) const {
    return node.out.size() == 1 && node.loudest >= NeighbourSet::kHubDegree && !own_->directed &&
           bar_->is_set();
  }
  void RescoreLeaf(Row row, const Node& node);
  // Brings the tally, floor and score up to date with the sketch.
  void Recount(Row row, const Node& node);
  void Rescore(Row row, const Node& node) {
    const Standing& standing = own_->standings[node.ball];
    const uint64_t size = store_->SketchSize(node, standing.tally);
    heap_.Offer({PointsOf(node.out.size(), size), standing.id_start, VertexAt(row)});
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
