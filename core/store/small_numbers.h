#pragma once

#include <algorithm>
#include <cstdint>

#include "core/memory/column.h"
#include "core/store/vertex.h"

namespace twohop {

// Finds the vertices whose ids are numbers below the count of vertices. Many graphs number theirs
// so, and an array is far smaller and quicker than a hash table. An id that came before there was
// room for it is in its Dictionary's index, and is copied here when next seen. In a phase, only the
// shard that owns an id uses its entry.
class SmallNumbers {
 public:
  SmallNumbers() { Reserve(0); }

  // Makes room for the numbers below `limit`, or drops those from it on. No phase may be running.
  void Reserve(uint64_t limit) {
    const size_t before = entries_.size();
    entries_.Resize(limit + 1);
    std::ranges::fill(entries_.items().subspan(before), kNoVertex);
  }
  void Truncate(uint64_t limit) {
    entries_.Truncate(limit + 1);
    entries_.items().back() = kNoVertex;
  }

  // The vertex with this Key::word, or kNoVertex if that is not known here.
  const Vertex& operator[](uint64_t word) const { return entries_[std::min(word, limit())]; }
  void Set(uint64_t word, Vertex v) {
    if (word < limit()) entries_[word] = v;
  }
  uint64_t limit() const { return entries_.size() - 1; }

 private:
  Column<Vertex> entries_;  // The last stands for every other id.
};

}  // namespace twohop
