#pragma once

#include <span>
#include <vector>

#include "core/query/query.h"

namespace twohop {

inline constexpr size_t kSearchesAtOnce = 64;

// For each source, the sum of 1 / distance over the other vertices within `max_hops` of it. At two
// hops this is the score.
//
// It runs 64 breadth-first searches at once, one in each bit of a word (Then et al., "The More the
// Merrier", VLDB 2014). Central vertices have the same hubs as neighbours, and each hub is then
// read once for all 64. It takes 16 to 32 bytes for each vertex of the graph, lets changes in as
// Search does, and fails once it has passed the limit on exact work. Call it outside any step.
absl::StatusOr<std::vector<double>> HarmonicCentralities(Query& query,
                                                         std::span<const Vertex> sources,
                                                         uint64_t max_hops = UINT64_MAX);

}  // namespace twohop
