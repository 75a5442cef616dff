#pragma once

#include <vector>

#include "core/query/query.h"

namespace twohop {

// The best `count` vertices that this partition ranks, with the scores that its heaps hold.
std::vector<RankedVertex> BestInHeaps(const Query& query, size_t count);

}  // namespace twohop
