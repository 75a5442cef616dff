// Lists of vertices for a query to work through.

#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "core/query/query.h"

namespace twohop {

// The vertices with these ids, each once. The positions of the other ids go to `unknown`.
absl::StatusOr<std::vector<Vertex>> FindDistinct(Query& query,
                                                 std::span<const std::string_view> ids,
                                                 std::vector<size_t>& unknown);

struct Candidates {
  std::vector<Vertex> vertices;
  bool sampled = false;
};

// Lists L2(v), or a sample of it if it has more than `most` vertices or is slow to list. The sample
// gives each neighbour an equal share, so that a hub among them does not crowd out the rest. The
// work is in proportion to `most`.
absl::StatusOr<Candidates> TwoHopsFrom(Query& query, Vertex v, size_t most);

}  // namespace twohop
