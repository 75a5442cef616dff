#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "core/memory/column.h"
#include "core/memory/prefetch.h"
#include "core/store/vertex.h"

namespace twohop {

// For each vertex, the value that a token must exceed to be worth sending to it: the smallest
// register of its stored 2-ball. At a byte a vertex this stays in cache, and it rules out most
// pushes before their target is fetched.
class Floors {
 public:
  // The floor of a vertex that stores no 2-ball, and a ceiling that gets past it.
  static constexpr uint8_t kUnstored = 254;
  static constexpr uint8_t kLoud = 255;
  // The floor that nothing gets past.
  static constexpr uint8_t kDeaf = 255;

  // The ceiling that gets past every floor up to `value`, but not to unstored vertices.
  static uint8_t ToReach(uint8_t value) { return std::min<uint8_t>(value, kUnstored - 1) + 1; }

  Floors() { floors_.Append() = kDeaf; }

  // Makes room for every Vertex below `limit`. No shard may be running.
  void Reserve(uint64_t limit) {
    const size_t last = floors_.size() - 1;
    if (limit <= last) return;
    floors_.Resize(limit + 1);
    std::fill(&floors_[last], &floors_[limit], kUnstored);
    floors_[limit] = kDeaf;
  }

  uint8_t& operator[](Vertex v) { return floors_[v]; }

  void PrefetchFor(Vertex slot) const {
    Prefetch(&floors_[std::min<size_t>(slot, floors_.size() - 1)]);
  }

  // Calls keep(vertex, passes) for each slot of a NeighbourSet. An empty slot never passes.
  template <typename Keep>
  void Sift(std::span<const Vertex> slots, uint8_t ceiling, Keep keep) const {
    const uint8_t* floors = &floors_[0];
    const auto last = static_cast<Vertex>(floors_.size() - 1);
    for (const Vertex vertex : slots) keep(vertex, ceiling > floors[std::min(vertex, last)]);
  }

 private:
  Column<uint8_t> floors_;  // The last entry stands for kNoVertex.
};

}  // namespace twohop
