#pragma once

#include <cstdint>
#include <optional>

#include "twohop/graph.h"

namespace twohop {

struct AuditSample {
  SizeAnswer estimate;
  std::optional<uint64_t> truth;  // Unless the search would have read too much.
};

// One random vertex's 2-ball by sketch and by search, at the same moment. Half of the draws are
// uniform, and half go on to a neighbour, which favours the hubs. A draw may hit no vertex, or
// another partition's.
std::optional<AuditSample> AuditOne(const Graph& graph, uint64_t random, uint64_t max_work);

}  // namespace twohop
