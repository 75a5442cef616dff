#pragma once

#include <vector>

#include "core/traversal/query.h"

namespace twohop {

// The vertices of a shortest path from `from` to `to`, or none if each has more than `max_hops`.
//
// It searches from both ends, and each time takes a hop from the end that has less to read. Ties go
// to the first id, so the path depends only on the edges. It lets changes in as Search does, and
// counts against the limit on exact work. Call it outside any step.
std::vector<Vertex> ShortestPath(Query& query, Vertex from, Vertex to, uint64_t max_hops);

}  // namespace twohop
