#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/store/store.h"

namespace twohop {

// The adjacency entries that a search of B2(v) reads, or nothing if there are more than `limit`.
// Takes time in proportion to the smaller of `limit` and v's degree.
std::optional<uint64_t> SearchCost(const Store& store, Vertex v, uint64_t limit);

// A 2-ball, found by search. Reuse one: it holds a bit for every vertex of the graph.
class ExactBall {
 public:
  void Search(const Store& store, Vertex v);

  uint64_t size() const { return size_; }
  // Both balls come from the same state of the store.
  uint64_t SharedWith(const ExactBall& other) const;

 private:
  void Add(Vertex v);

  std::vector<uint64_t> bits_;
  std::vector<uint32_t> used_words_;
  uint64_t size_ = 0;
};

}  // namespace twohop
