#pragma once

#include <cstdint>
#include <span>

#include "core/traversal/query.h"

namespace twohop {

// A set of vertices, as one bit for each vertex of the graph. It takes time in proportion to its
// members, and not to the graph. A vertex that is newer than the set is never a member.
class VertexSet : Traversal {
 public:
  explicit VertexSet(Query& query);
  VertexSet(const VertexSet&) = delete;
  ~VertexSet();

  // Lets the vertices that are newer than the set become members.
  void AdmitNewVertices();
  // Returns whether the vertex has become a member.
  bool Add(Vertex v) { return v < limit_ && AddOld(v, set_.bits.data()); }
  bool Contains(Vertex v) const { return v < limit_ && (set_.bits[v / 64] >> (v % 64) & 1) != 0; }
  uint64_t Count() const { return CountShared(*this); }
  uint64_t CountShared(const VertexSet& other) const;

 private:
  friend class Search;

  // A list of members that is shorter than this is kept for the next query, and needs no budget.
  static constexpr size_t kLongList = 16'384;

  // This takes an empty slot or a new vertex as `member`, which is faster than a branch.
  void AddAll(std::span<const Vertex> slots, Vertex member);
  // These two are for a vertex below the limit. Nothing may be added after a removal.
  bool AddOld(Vertex v, uint64_t* bits) {
    const uint64_t word = bits[v / 64];
    const uint64_t bit = uint64_t{1} << (v % 64);
    bits[v / 64] = word | bit;
    if (word == 0) [[unlikely]]
      set_.used_words.push_back(v / 64);
    return (word & bit) == 0;
  }
  void Remove(Vertex v) { set_.bits[v / 64] &= ~(uint64_t{1} << (v % 64)); }

  ScratchSets::Set set_ = scratch().Take();
  uint64_t limit_ = 0;
};

}  // namespace twohop
