#pragma once

#include <cstdint>
#include <span>

#include "core/memory/column.h"
#include "core/store/neighbour_set.h"

namespace twohop {

// The in-neighbours of each of a shard's rows, in a directed graph. Long runs of vertices may have
// none, such as a celebrity's followers, so a group of rows gets its sets with its first in-edge.
//
// An index for each row would spare more sets, but would not stay in cache.
class InNeighbours {
 public:
  InNeighbours() { AddBlock(0); }

  // The reference is valid until a group gets its sets, or Truncate is called.
  const NeighbourSet& operator[](Row row) const {
    return sets_[size_t{blocks_[row / kGroupRows]} * kGroupRows + row % kGroupRows];
  }
  // The same for writing. This gives the row's group its sets if it has none.
  NeighbourSet& Edit(Row row) {
    uint32_t& block = blocks_[row / kGroupRows];
    if (block == 0) [[unlikely]]
      block = AddBlock(row / kGroupRows);
    return sets_[size_t{block} * kGroupRows + row % kGroupRows];
  }
  // Every set, in no order. Those that are empty must stay so.
  std::span<NeighbourSet> sets() { return sets_.items(); }

  // Grows to at least `rows`.
  void Resize(size_t rows) { blocks_.Resize(GroupsOf(rows)); }
  // `to` has no in-neighbours, and takes over those of `from`.
  void Move(Row from, Row to);
  // Drops the rows from `rows` on, whose sets are empty.
  void Truncate(size_t rows);

  size_t MemoryBytes() const {
    return blocks_.MemoryBytes() + sets_.MemoryBytes() + groups_.MemoryBytes();
  }
  // What the groups that have no sets yet would take.
  size_t AbsentBytes() const {
    const size_t groups = blocks_.size() + 1 - groups_.size();
    return groups * (kGroupRows * sizeof(NeighbourSet) + sizeof(uint32_t));
  }

 private:
  static constexpr uint32_t kGroupRows = 64;

  static size_t GroupsOf(size_t rows) { return (rows + kGroupRows - 1) / kGroupRows; }
  uint32_t AddBlock(uint32_t group);

  // A block is the sets of one group. The first is empty, and serves every group that has none.
  Column<NeighbourSet> sets_;
  Column<uint32_t> blocks_;  // By group: its block.
  Column<uint32_t> groups_;  // By block: its group.
};

}  // namespace twohop
