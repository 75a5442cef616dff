#pragma once

#include <span>
#include <vector>

#include "core/query/query.h"

namespace twohop {

// For each source, the sum of 1 / distance over every other vertex that it reaches.
//
// It runs 64 breadth-first searches at once, one in each bit of a word (Then et al., "The More the
// Merrier", VLDB 2014), and lets changes in as it goes. It takes 16 to 48 bytes for each vertex of
// the graph.
absl::StatusOr<std::vector<double>> HarmonicCentralities(Query& query,
                                                         std::span<const Vertex> sources);

}  // namespace twohop
