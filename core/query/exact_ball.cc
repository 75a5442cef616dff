#include "core/query/exact_ball.h"

#include <bit>

namespace twohop {

std::optional<uint64_t> SearchCost(const Store& store, Vertex v, uint64_t limit) {
  const NeighbourSet& neighbours = store.node(v).out;
  uint64_t cost = neighbours.size();
  for (const Vertex x : neighbours.slots()) {
    if (cost > limit) break;
    if (x != kNoVertex) cost += store.node(x).out.size();
  }
  if (cost > limit) return std::nullopt;
  return cost;
}

void ExactBall::Search(const Store& store, Vertex v) {
  for (const uint32_t word : used_words_) bits_[word] = 0;
  used_words_.clear();
  bits_.resize(store.VertexLimit() / 64 + 1);

  Add(v);
  store.node(v).out.ForEach([&](Vertex x) {
    Add(x);
    // An empty slot stands in for v, which is there already. That is faster than a branch.
    for (const Vertex y : store.node(x).out.slots()) Add(y == kNoVertex ? v : y);
  });

  size_ = 0;
  for (const uint32_t word : used_words_) size_ += std::popcount(bits_[word]);
}

void ExactBall::Add(Vertex v) {
  uint64_t& word = bits_[v / 64];
  if (word == 0) used_words_.push_back(v / 64);
  word |= uint64_t{1} << (v % 64);
}

uint64_t ExactBall::SharedWith(const ExactBall& other) const {
  uint64_t shared = 0;
  for (const uint32_t word : used_words_) shared += std::popcount(bits_[word] & other.bits_[word]);
  return shared;
}

}  // namespace twohop
