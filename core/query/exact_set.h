#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "core/view/graph_view.h"

namespace twohop {

// A set of vertices, as one bit for each vertex of the graph. Reuse it: clearing takes time in
// proportion to its members, and not to the graph.
class ExactSet {
 public:
  // Empties the set, and makes room for the vertices that the view has now.
  void Clear(const GraphView& view) { Clear(view.VertexLimit()); }
  void Clear(uint64_t limit);
  // Only vertices below this may be added or looked up.
  uint64_t limit() const { return limit_; }

  // Returns whether the vertex is new.
  bool Add(Vertex v) {
    uint64_t& word = bits_[v / 64];
    if (word == 0) used_words_.push_back(v / 64);
    const uint64_t bit = uint64_t{1} << (v % 64);
    return (std::exchange(word, word | bit) & bit) == 0;
  }
  // Nothing may be added after this, until the set is cleared.
  void Remove(Vertex v) { bits_[v / 64] &= ~(uint64_t{1} << (v % 64)); }

  bool Contains(Vertex v) const { return (bits_[v / 64] >> (v % 64) & 1) != 0; }
  uint64_t Count() const;
  uint64_t CountSharedWith(const ExactSet& other) const;
  // What clearing or counting the set costs, in words.
  size_t used_words() const { return used_words_.size(); }

 private:
  uint64_t limit_ = 0;
  std::vector<uint64_t> bits_;
  std::vector<uint32_t> used_words_;
};

}  // namespace twohop
