#include "core/query/exact_set.h"

#include <bit>

namespace twohop {

std::optional<uint64_t> SearchCost(const Store& store, Vertex v, Neighbourhood set,
                                   uint64_t limit) {
  const NeighbourSet& neighbours = store.state(v).out;
  uint64_t cost = neighbours.size();
  for (const Vertex x : neighbours.slots()) {
    if (cost > limit || set == Neighbourhood::kB1) break;
    if (x != kNoVertex) cost += store.state(x).out.size();
  }
  if (cost > limit) return std::nullopt;
  return cost;
}

void ExactSet::Search(const Store& store, Vertex v, Neighbourhood set) {
  Clear();
  set == Neighbourhood::kB1 ? AddOneBall(store, v) : AddTwoBall(store, v);
  if (set != Neighbourhood::kL2) return;
  const auto remove = [this](Vertex x) { bits_[x / 64] &= ~(uint64_t{1} << (x % 64)); };
  remove(v);
  store.state(v).out.ForEach(remove);
}

void ExactSet::Clear() {
  for (const uint32_t word : used_words_) bits_[word] = 0;
  used_words_.clear();
}

void ExactSet::AddOneBall(const Store& store, Vertex v) {
  MakeRoom(store);
  AddNeighbours(store, v);
}

void ExactSet::AddTwoBall(const Store& store, Vertex v) {
  MakeRoom(store);
  Add(v);
  store.state(v).out.ForEach([&](Vertex x) { AddNeighbours(store, x); });
}

void ExactSet::AddNeighbours(const Store& store, Vertex x) {
  Add(x);
  // An empty slot stands in for x, which is there already. That is faster than a branch.
  for (const Vertex y : store.state(x).out.slots()) Add(y == kNoVertex ? x : y);
}

uint64_t ExactSet::Count() const {
  uint64_t count = 0;
  for (const uint32_t word : used_words_) count += std::popcount(bits_[word]);
  return count;
}

uint64_t ExactSet::CountSharedWith(const ExactSet& other) const {
  uint64_t shared = 0;
  for (const uint32_t word : used_words_) {
    if (word < other.bits_.size()) shared += std::popcount(bits_[word] & other.bits_[word]);
  }
  return shared;
}

}  // namespace twohop
