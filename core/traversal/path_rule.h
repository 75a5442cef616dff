#pragma once

#include <cstdint>
#include <string_view>

#include "core/traversal/query_options.h"
#include "core/view/graph_view.h"

namespace twohop {

// One hop on in a query's direction, or one hop back. They are the same in an undirected graph.
enum class Side : uint8_t { kAhead, kBehind };

// Which paths a query follows, and where they may end. `options` outlives it.
struct PathRule {
  PathRule(const GraphOptions& graph, const QueryOptions& options)
      : against_sketches(GoesAgainstSketches(graph, options)),
        max_degree(options.max_degree.value_or(UINT64_MAX)),
        among(options.among) {}

  Adjacency Neighbours(const GraphView& view, Vertex v, Side side) const {
    return (side == Side::kBehind) == against_sketches ? view.Out(v) : view.In(v);
  }
  // Whether a path may go on through a vertex that has this many edges to choose among.
  bool GoesOnThrough(uint64_t degree) const { return degree <= max_degree; }
  bool MayEndAt(const GraphView& view, Vertex v) const {
    return among.empty() || view.Id(v).starts_with(among);
  }

  bool against_sketches;
  uint64_t max_degree;
  std::string_view among;
};

}  // namespace twohop
