#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "core/store/store.h"
#include "twohop/answers.h"

namespace twohop {

// The adjacency entries that a search of v's neighbourhood reads, or nothing if there are more than
// `limit`. Takes time in proportion to the smaller of `limit` and v's degree.
std::optional<uint64_t> SearchCost(const Store& store, Vertex v, Neighbourhood set, uint64_t limit);

// A set of vertices, found by search. Reuse one: it holds a bit for every vertex of the graph.
class ExactSet {
 public:
  void Search(const Store& store, Vertex v, Neighbourhood set);

  void Clear();
  void AddOneBall(const Store& store, Vertex v);
  void AddTwoBall(const Store& store, Vertex v);
  // Returns whether it is new. Call MakeRoom first, and again once the graph may have changed.
  bool Add(Vertex v) {
    uint64_t& word = bits_[v / 64];
    if (word == 0) used_words_.push_back(v / 64);
    const uint64_t bit = uint64_t{1} << (v % 64);
    return (std::exchange(word, word | bit) & bit) == 0;
  }
  void MakeRoom(const Store& store) {
    bits_.resize(std::max(bits_.size(), store.VertexLimit() / 64 + 1));
  }

  bool Contains(Vertex v) const { return (bits_[v / 64] >> (v % 64) & 1) != 0; }
  uint64_t Count() const;
  uint64_t CountSharedWith(const ExactSet& other) const;

 private:
  void AddNeighbours(const Store& store, Vertex x);

  std::vector<uint64_t> bits_;
  std::vector<uint32_t> used_words_;
};

}  // namespace twohop
