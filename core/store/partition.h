#pragma once

#include <cstdint>

#include "core/store/vertex.h"
#include "twohop/graph_options.h"

namespace twohop {

// One of the parts that a graph is split into. Each vertex is owned by one partition, which keeps
// all of its edges. So an edge is kept by one partition or by two, and just one of those counts
// it. A graph that is not split is partition 0 of 1. Vertices are given by their Key::word.
struct Partition {
  // All that decides who keeps and who counts a vertex's edges.
  struct Placement {
    uint16_t owner : 15;
    uint16_t coin : 1;  // A random bit, which shares the counting out evenly.
  };

  static Partition Of(const GraphOptions& options) {
    return {options.partition, options.partitions};
  }

  bool is_whole() const { return count == 1; }
  // Snapshots depend on the owners, so those must never change.
  Placement PlacementOf(uint64_t word) const {
    const uint64_t hash = Mix(Mix(word));
    Placement placement{};
    placement.owner = Reduce(hash, count) & 0x7fff;
    placement.coin = hash & 1;
    return placement;
  }
  int OwnerOf(uint64_t word) const { return PlacementOf(word).owner; }
  bool Owns(uint64_t word) const { return is_whole() || OwnerOf(word) == index; }
  bool Keeps(uint64_t u, uint64_t v) const { return Owns(u) || Owns(v); }
  bool Counts(uint64_t u, uint64_t v) const {
    return is_whole() || Counts(PlacementOf(u), PlacementOf(v));
  }
  bool Counts(Placement u, Placement v) const {
    const int counter = (u.owner < v.owner) == (u.coin == v.coin) ? u.owner : v.owner;
    return counter == index;
  }
  // The share of a graph's edges that it can expect to keep.
  double KeptShare() const { return (2.0 * count - 1) / count / count; }

  bool operator==(const Partition&) const = default;

  int index = 0;
  int count = 1;
};

}  // namespace twohop
