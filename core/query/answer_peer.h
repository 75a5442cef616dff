// What a partition does for the others. docs/design.md says how a split graph works.

#pragma once

#include <string>
#include <string_view>

#include "core/view/peer_protocol.h"
#include "core/view/peers.h"
#include "twohop/graph.h"

namespace twohop {

// Call this before the first query of a split graph, whose answers are then those of the whole
// graph. `peers` outlives the queries.
void SetPeers(Graph& graph, Peers& peers);

// Returns the facts for a message of questions, from this partition alone. Only the cancellation
// and the memory of `options` matter.
absl::StatusOr<std::string> AnswerPeer(const Graph& graph, std::string_view questions,
                                       const QueryOptions& options);

// The totals of the whole graph, whether it is split or not. It asks every partition.
absl::StatusOr<Totals> TotalsOf(const Graph& graph, Settling settling, const QueryOptions& options);

}  // namespace twohop
