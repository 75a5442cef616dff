#pragma once

#include "core/query/ball.h"
#include "core/traversal/search.h"

namespace twohop {

// How two vertices' sets overlap. Everything follows from three whole numbers, the two sizes and
// the intersection, so the parts of an answer always agree with each other.

// This is exact as far as that is cheap, and estimated for the rest.
JaccardAnswer OverlapOf(Query& query, const Ball& a, const Ball& b);

// The same for two vertices, in the query's mode. Changes may run meanwhile, and delete either.
JaccardAnswer OverlapOf(Query& query, Vertex u, Vertex v);

// The same for the sets of two searches.
JaccardAnswer OverlapOf(const Search& a, const Search& b);

}  // namespace twohop
