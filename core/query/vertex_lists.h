// Lists of vertices for a query to work through.

#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "core/traversal/query.h"

namespace twohop {

// The vertices with these ids, each once. The positions of the other ids go to `unknown`.
std::vector<Vertex> FindDistinct(Query& query, std::span<const std::string_view> ids,
                                 std::vector<size_t>& unknown);

struct Candidates {
  std::vector<Vertex> vertices;
  bool sampled = false;
  bool filtered = false;  // The options may have left some out.
};

// Lists the vertices two hops from v, and in a directed graph also those that share a neighbour
// with it. v's own neighbours are listed too, or else left out.
//
// If there are more than `most`, or they are slow to list, it takes a sample. That gives each
// neighbour an equal share, so that a hub among them does not crowd out the rest. The work is in
// proportion to `most`.
Candidates VerticesNear(Query& query, Vertex v, size_t most, bool with_neighbours);

}  // namespace twohop
