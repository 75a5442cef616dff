#pragma once

#include "core/query/ball.h"

namespace twohop {

// How two vertices' sets overlap. Everything follows from three whole numbers, the two sizes and
// the intersection, so the parts of an answer always agree with each other.

// This is exact as far as that is cheap, and estimated for the rest.
JaccardAnswer OverlapOf(const Query& query, const Ball& a, const Ball& b);

JaccardAnswer ExactOverlap(uint64_t size_a, uint64_t size_b, uint64_t shared);

}  // namespace twohop
