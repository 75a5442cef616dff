#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/query/query.h"

namespace twohop {

struct SearchResult {
  uint64_t size;
  uint64_t neighbours;  // The vertices one hop from the seeds. For one seed, this is its degree.
};

// Entry i lists the members that are i hops from the nearest seed.
using VerticesByHop = std::vector<std::vector<Vertex>>;

// Fills `members` with the union of the seeds' sets, by a breadth-first search that reads each
// vertex's adjacency once. The seeds are distinct. It lists them in `by_hop` too, if given.
//
// It lets changes in as it goes, even in the middle of a hub. It follows every edge that is there
// throughout, and may follow those that come or go meanwhile. Vertices that are added meanwhile
// are left out. In Mode::kExact it fails once it has passed the limit on exact work.
absl::StatusOr<SearchResult> Search(Query& query, std::span<const Vertex> seeds, ExactSet& members,
                                    VerticesByHop* by_hop = nullptr);

// The same, but it returns nothing if it would read more than `budget` adjacency entries.
absl::StatusOr<std::optional<SearchResult>> SearchWithin(uint64_t budget, Query& query,
                                                         std::span<const Vertex> seeds,
                                                         ExactSet& members,
                                                         VerticesByHop* by_hop = nullptr);

// Counts the members of both sets. Changes may run meanwhile.
uint64_t CountShared(Query& query, const ExactSet& a, const ExactSet& b);

}  // namespace twohop
