// The vertices that a ranking is chosen from.

#pragma once

#include <optional>
#include <vector>

#include "core/traversal/query.h"

namespace twohop {

struct TopCandidates {
  // Best first. Each has the highest score that it could plausibly be given.
  std::vector<RankEntry> entries;
  // The same for all the vertices that are left out, if there are any.
  std::optional<DoubledScore> others_at_most;
  bool incomplete = false;  // Even a vertex that is better than that may be left out.
};

// Call all of these outside any step. Changes may run.

// The best `count` vertices of the heaps. In a split graph, the heaps of each partition name its
// best `count`, and those are scored again by their merged sketches.
TopCandidates CandidatesFromHeaps(Query& query, size_t count);

// Every vertex, with a score that it is certain not to exceed. It reads every edge, which counts
// against the limit on exact work if the query goes against the sketches.
TopCandidates EveryVertex(Query& query);

}  // namespace twohop
