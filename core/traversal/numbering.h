#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/store/vertex.h"

namespace twohop {

// Gives the vertices of a list small numbers, so that arrays can stand in for hash maps. In a graph
// with few vertices for the list's length, each keeps its own.
class Numbering {
 public:
  // What numbering a list takes, with an array of this many bytes for each number.
  static uint64_t MostBytes(uint64_t length, uint64_t limit, uint64_t bytes_of_each) {
    if (KeepsOwn(length, limit)) return limit * bytes_of_each;
    return length * ((kSlotsPerVertex + 1) * sizeof(uint32_t) + bytes_of_each);
  }

  // Replaces each vertex, which is below `limit`, by its number. Call it once.
  void Renumber(std::span<uint32_t> list, uint64_t limit) {
    size_ = limit;
    if (KeepsOwn(list.size(), limit)) return;
    slots_.resize(kSlotsPerVertex * list.size() + 1);
    vertices_.resize(list.size() + 1);
    // With the vertex in the place of number 0, an empty slot looks like a match. So the only
    // branch is for a collision, which is rare.
    uint32_t next = 1;
    for (uint32_t& item : list) {
      vertices_[0] = vertices_[next] = item;
      size_t slot = Home(item);
      while (vertices_[slots_[slot]] != item) slot = After(slot);
      const auto is_new = static_cast<uint32_t>(slots_[slot] == 0);
      item = slots_[slot] += is_new * next;
      next += is_new;
    }
    size_ = next;
  }

  // Every number is below this, though some of those are not in use.
  size_t size() const { return size_; }
  Vertex VertexAt(uint32_t number) const { return slots_.empty() ? number : vertices_[number]; }
  // For a vertex that is not in the list, this is not in use, and may be size() or more.
  uint32_t NumberOf(Vertex v) const {
    if (slots_.empty()) return v;
    size_t slot = Home(v);
    while (slots_[slot] != 0 && vertices_[slots_[slot]] != v) slot = After(slot);
    return slots_[slot];
  }

 private:
  static constexpr uint64_t kSlotsPerVertex = 4;

  static bool KeepsOwn(uint64_t length, uint64_t limit) { return limit <= 8 * length; }
  size_t Home(Vertex v) const { return Reduce(v * 0x9e3779b97f4a7c15, slots_.size()); }
  size_t After(size_t slot) const { return slot + 1 < slots_.size() ? slot + 1 : 0; }

  size_t size_ = 0;
  std::vector<uint32_t> slots_;  // A hash table of numbers, with 0 for an empty slot.
  std::vector<Vertex> vertices_;
};

}  // namespace twohop
