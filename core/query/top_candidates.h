// The vertices that a ranking is chosen from.

#pragma once

#include <optional>
#include <vector>

#include "core/query/query.h"

namespace twohop {

struct TopCandidates {
  // Best first. Each has the highest score that it could plausibly be given.
  std::vector<RankEntry> entries;
  // The same for all the vertices that are left out, if there are any.
  std::optional<DoubledScore> others_at_most;
  bool ties_by_id = true;   // Equal scores are in byte order of id.
  bool incomplete = false;  // Even a vertex that is better than that may be left out.
};

// Call all of these outside any step. Changes may run.

// The best `count` vertices of the heaps. In a split graph, the heaps of each partition name its
// best `count`, and those are scored again by their merged sketches.
absl::StatusOr<TopCandidates> CandidatesFromHeaps(Query& query, size_t count);

// Whether the graph is so small that reading all of it takes about a millisecond.
absl::StatusOr<bool> IsSmallGraph(Query& query);
// Every vertex of such a graph, with a score that it is certain not to exceed.
absl::StatusOr<TopCandidates> EveryVertex(Query& query);

// The same for a graph of any size and in either direction. It reads every edge, within the limit
// on exact work.
absl::StatusOr<TopCandidates> EveryVertexBySearch(Query& query);

}  // namespace twohop
