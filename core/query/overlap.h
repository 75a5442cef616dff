#pragma once

#include "core/query/ball.h"

namespace twohop {

// How two vertices' sets overlap. Everything follows from three whole numbers, the two sizes and
// the intersection, so the parts of an answer always agree with each other.

// This is exact as far as that is cheap, and estimated for the rest.
JaccardAnswer OverlapOf(const Query& query, const Ball& a, const Ball& b);

// The same for two vertices, in the query's mode. Changes may run meanwhile, and delete either.
absl::StatusOr<JaccardAnswer> OverlapOf(Query& query, Vertex u, Vertex v);

JaccardAnswer ExactOverlap(uint64_t size_a, uint64_t size_b, uint64_t shared);

}  // namespace twohop
