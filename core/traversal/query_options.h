// What the shared options of a query mean.

#pragma once

#include <absl/status/status.h>

#include "core/view/projection.h"
#include "twohop/answers.h"
#include "twohop/graph_options.h"

namespace twohop {

// How many hops a set reaches.
inline uint32_t HopsOf(Neighbourhood set) {
  if (set == Neighbourhood::kB1 || set == Neighbourhood::kN1) return 1;
  return set == Neighbourhood::kB3 ? 3 : 2;
}

// Whether the query's hops go against the edges that the sketches follow.
inline bool GoesAgainstSketches(const GraphOptions& graph, const QueryOptions& options) {
  return graph.directed &&
         options.direction.value_or(graph.sketch_direction) != graph.sketch_direction;
}

inline Projection ProjectionOf(const GraphOptions& graph, const QueryOptions& options) {
  return {.undirected = graph.directed && options.direction == Direction::kBoth,
          .since = options.edges_since.value_or(kNoTime)};
}

// Returns the name of an option that the sketches cannot honour, so that only a search can answer.
// It returns null if there is none.
const char* OptionThatNeedsSearch(const GraphOptions& graph, const QueryOptions& options);

// A failure names the option at fault.
absl::Status CheckQueryOptions(const GraphOptions& graph, const QueryOptions& options);

// For a query that lists no vertices, and would otherwise ignore `among` and the tags.
absl::Status CheckChoosesNoMembers(const QueryOptions& options);
// The failure of an option that needs a search, in Mode::kSketch.
absl::Status NeedsSearchError(const char* option);

// Scores are always of B2, whatever set the caller names.
inline QueryOptions ForScores(QueryOptions options) {
  options.set = Neighbourhood::kB2;
  return options;
}

// For a query that reads the adjacency, whatever mode the caller names.
inline QueryOptions BySearch(QueryOptions options) {
  options.mode = Mode::kExact;
  return options;
}

}  // namespace twohop
