#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "core/memory/column.h"
#include "core/memory/prefetch.h"
#include "core/store/vertex.h"

namespace twohop {

// The smallest register of each vertex's stored 2-ball. A push can change that sketch only if it
// carries a larger value. At one byte a vertex this array stays in cache, so most pushes are
// dropped without fetching their target.
class MinRegisters {
 public:
  // The entry of a vertex that stores no 2-ball. Ordinary pushes do not reach it.
  static constexpr uint8_t kUnstored = 254;
  // The entry of a vertex that no push should reach: one that another partition ranks.
  static constexpr uint8_t kNeverUpdated = 255;

  // Given to Filter, this value also passes the vertices that store no 2-ball.
  static constexpr uint8_t kPassUnstored = 255;
  // Given to Filter, this passes the stored 2-balls with a register at or below `value`.
  static uint8_t PassUpTo(uint8_t value) { return std::min<uint8_t>(value, kUnstored - 1) + 1; }

  MinRegisters() { entries_.Append() = kNeverUpdated; }

  // Makes room for every Vertex below `limit`. No phase may be running.
  void Reserve(uint64_t limit) {
    const size_t last = entries_.size() - 1;
    if (limit <= last) return;
    entries_.Resize(limit + 1);
    std::fill(&entries_[last], &entries_[limit], kUnstored);
    entries_[limit] = kNeverUpdated;
  }

  uint8_t& operator[](Vertex v) { return entries_[v]; }

  void PrefetchFor(Vertex slot) const {
    Prefetch(&entries_[std::min<size_t>(slot, entries_.size() - 1)]);
  }

  // Calls visit(vertex, passes) for each slot of a NeighbourSet, where `passes` says whether
  // `value` exceeds the vertex's entry. An empty slot never passes.
  template <typename Visit>
  void Filter(std::span<const Vertex> slots, uint8_t value, Visit visit) const {
    const uint8_t* entries = &entries_[0];
    const auto last = static_cast<Vertex>(entries_.size() - 1);
    for (const Vertex vertex : slots) visit(vertex, value > entries[std::min(vertex, last)]);
  }

 private:
  Column<uint8_t> entries_;  // The last entry stands for kNoVertex.
};

}  // namespace twohop
