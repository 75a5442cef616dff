// Measures recommendations on the graph's own edges. It hides a fifth of a vertex's edges from the
// walk, and sees how many of them come back. The graph is not changed.

#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "twohop/graph.h"

namespace twohop {

// Up to `count` ids with this prefix whose edges can be divided so. Which ones, and in which order,
// depends only on the ids.
absl::StatusOr<std::vector<std::string>> SampleAskers(const Graph& graph, std::string_view prefix,
                                                      size_t count, const QueryOptions& options);

// For one vertex: the share of its hidden edges that are in a list of twenty.
struct HiddenRecall {
  std::vector<double> of_trials;
  double of_popular = 0;
  uint64_t work = 0;  // Of all the walks, in the time of an adjacency entry.
};

struct HiddenRecalls {
  Position position;
  std::vector<HiddenRecall> answers;
};

// Trials that follow each other and differ only in third_damping share a walk. A vertex that has
// gone has a recall of 0.
absl::StatusOr<HiddenRecalls> MeasureRecalls(const Graph& graph,
                                             std::span<const std::string_view> ids,
                                             std::span<const WalkParameters> trials,
                                             bool with_popular, const QueryOptions& options);

}  // namespace twohop
