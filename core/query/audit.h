#pragma once

#include <cstdint>
#include <optional>

#include "twohop/graph.h"

namespace twohop {

struct AuditSample {
  SizeAnswer estimate;
  std::optional<uint64_t> truth;  // This is empty if the search would have read too much.
};

// Measures one random vertex's 2-ball both by sketch and by search. Half of the draws are uniform,
// and half go on to a neighbour, which favours the hubs. It returns nothing if the draw hits no
// vertex, or if the ball changes during the search. A partition measures its own part of the ball.
std::optional<AuditSample> AuditOne(const Graph& graph, uint64_t random, uint64_t max_work);

}  // namespace twohop
