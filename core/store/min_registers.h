#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>

#include "core/memory/column.h"
#include "core/memory/scratch.h"
#include "core/store/occupied_slots.h"
#include "core/store/vertex.h"

namespace twohop {

// The smallest register of the 2-ball of each hub and each candidate for the ranking. A push can
// change that sketch only if it carries a larger value. At one byte a vertex this array stays in
// cache, so most pushes are dropped without fetching their target.
class MinRegisters {
 public:
  // The entry of any other vertex. No push reaches it, but announcements of degrees do.
  static constexpr uint8_t kNoCandidate = 254;
  // The entry of a vertex that nothing needs to reach.
  static constexpr uint8_t kNeverUpdated = 255;

  MinRegisters() { entries_.Append() = kNeverUpdated; }

  // Makes room for every Vertex below `limit`, or drops those from it on. No phase may be running.
  void Reserve(uint64_t limit) {
    const size_t before = entries_.size();
    entries_.Resize(limit + 1);
    std::ranges::fill(entries_.items().subspan(before), kNoCandidate);
  }
  void Truncate(uint64_t limit) { entries_.Truncate(limit + 1); }

  uint8_t& operator[](Vertex v) { return entries_[v + 1]; }
  uint8_t operator[](Vertex v) const { return entries_[v + 1]; }

  // Appends to `chosen` the vertices in some slots of a NeighbourSet for which passes(entry), and
  // returns how many.
  template <typename Test>
  size_t Choose(std::span<const Vertex> slots, Test passes, Scratch<uint32_t>& buffer,
                Scratch<Vertex>& chosen) const {
    const std::span<Vertex> vertices = CopyOccupied(slots, chosen.Reserve(slots.size()));
    const auto test = [passes](uint8_t entry, size_t /*i*/) { return passes(entry); };
    size_t count = 0;
    for (const uint32_t i : Select(vertices, test, buffer)) vertices[count++] = vertices[i];
    chosen.Commit(count);
    return count;
  }

  // Returns each position i in some slots of NeighbourSets for which passes(entry, i). An empty
  // slot reads as kNeverUpdated. The result lies in `buffer`.
  template <typename Test>
  std::span<const uint32_t> Select(std::span<const Vertex> slots, Test passes,
                                   Scratch<uint32_t>& buffer) const {
    // The first loop has no branch that depends on an entry, so its cache misses overlap.
    constexpr size_t kBits = 32;
    const size_t words = slots.size() / kBits;
    uint32_t* const positions = buffer.Reserve(slots.size() + words);
    uint32_t* const masks = positions + slots.size();
    const uint8_t* const entries = &entries_[0];
    const auto test = [&](size_t i) { return passes(entries[slots[i] + 1], i) ? 1U : 0U; };
    for (size_t word = 0; word < words; ++word) {
      uint32_t mask = 0;
#pragma GCC unroll 32
      for (size_t bit = 1; bit <= kBits; ++bit) mask += mask + test((word + 1) * kBits - bit);
      masks[word] = mask;
    }
    size_t count = 0;
    for (size_t word = 0; word < words; ++word) {
      for (uint32_t mask = masks[word]; mask != 0; mask &= mask - 1)
        positions[count++] = static_cast<uint32_t>(word * kBits) + std::countr_zero(mask);
    }
    for (size_t i = words * kBits; i < slots.size(); ++i) {
      positions[count] = static_cast<uint32_t>(i);
      count += test(i);
    }
    return {positions, count};
  }

 private:
  Column<uint8_t> entries_;  // Entry 0 is for kNoVertex, which wraps round to it.
};

}  // namespace twohop
