#pragma once

#include <span>

#include "core/traversal/query.h"

namespace twohop {

inline constexpr size_t kSearchesAtOnce = 64;

// Says that `count` vertices are exactly `hops` from the source with this index.
using TakeCount = absl::FunctionRef<void(size_t source, uint64_t hops, uint64_t count)>;

// Counts the vertices at each distance from each source, from 1 up to `max_hops`.
//
// It runs 64 breadth-first searches at once, one in each bit of a word (Then et al., "The More the
// Merrier", VLDB 2014). Central vertices have the same hubs as neighbours, and each hub is then
// read once for all 64. It takes 16 to 32 bytes for each vertex of the graph, lets changes in as
// Search does, and counts against the limit on exact work. Call it outside any step.
void CountByDistance(Query& query, std::span<const Vertex> sources, uint64_t max_hops,
                     TakeCount take);

}  // namespace twohop
