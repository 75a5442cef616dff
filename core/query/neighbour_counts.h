// Counts over a vertex's neighbours, in a graph that is not split and does not change meanwhile.
//
// Each is exact where that reads a bounded number of adjacency entries, and in Mode::kExact.
// Otherwise it is estimated from the neighbours with the highest hashes, so it depends only on the
// edges. Choosing those takes one pass over the vertex's own neighbours.

#pragma once

#include <cstdint>

#include "core/traversal/query.h"

namespace twohop {

struct Measure {
  double value = 0;
  bool exact = true;
};

// The neighbours that u and v share. Where it is not exact it is from their sketches, and so it
// takes no pass.
Measure CountCommon(Query& query, Vertex u, Vertex v);

// The pairs of v's neighbours that are neighbours too. It ignores the direction of edges.
Measure CountTriangles(Query& query, Vertex v);

// The neighbours of u that are in the 2-ball of v. The query's set is B2, and its mode is not
// kExact.
Measure CountNear(Query& query, Vertex u, Vertex v);

}  // namespace twohop
