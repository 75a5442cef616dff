// The vertices that a ranking is chosen from.

#pragma once

#include <vector>

#include "core/query/query.h"

namespace twohop {

struct TopCandidates {
  // Best first. Each has the highest score that it could plausibly be given.
  std::vector<RankEntry> entries;
  bool whole_graph = false;  // No vertex is left out.
  bool ties_by_id = true;    // Equal scores are in byte order of id.
  bool incomplete = false;   // Even a vertex that is better than the last one may be left out.
};

// The best `count` vertices of the heaps, with those of the other partitions. Changes may run.
absl::StatusOr<TopCandidates> CandidatesFromHeaps(Query& query, size_t count);

// Whether the graph is so small that reading all of it takes about a millisecond.
bool IsSmallGraph(const Store& store);
// Every vertex, with a score that it is certain not to exceed.
TopCandidates EveryVertex(const Query& query);

// The same for a graph of any size and in either direction. It reads every edge, within the limit
// on exact work, and lets changes in.
absl::StatusOr<TopCandidates> EveryVertexBySearch(Query& query);

// The best `count` vertices that this partition ranks, with the scores that its heaps hold.
std::vector<RankedVertex> BestInHeaps(const Query& query, size_t count);

}  // namespace twohop
