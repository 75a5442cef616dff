// Exact counts that take no more than Query::cheap_work(), and let no change in.
//
// Most of a large ball is usually the 1-ball of its anchor. That part is never read: its size is a
// degree, and its hash table says who is in it. So a vertex beside a hub is still cheap to count.

#pragma once

#include <cstdint>
#include <optional>

#include "core/query/ball_bounds.h"
#include "core/traversal/query.h"

namespace twohop {

// Whether x is in the query's set of v, which may not be B3, and the adjacency entries that telling
// so reads. It never lists the set, so v may be a hub of any size.
bool IsMember(const Query& query, Vertex v, Vertex x);
uint64_t CostOfIsMember(const Query& query, Vertex v, Vertex x);

// The size of B2(v), or nothing if that is not cheap.
std::optional<uint64_t> CountIfCheap(Query& query, Vertex v, const BallBounds& bounds);

// How many vertices lie in the query's set of both u and v, or nothing if that is not cheap. It
// lists u's set, so v may be a hub of any size.
std::optional<uint64_t> CountSharedIfCheap(Query& query, Vertex u, const BallBounds& of_u, Vertex v,
                                           const BallBounds& of_v);

}  // namespace twohop
