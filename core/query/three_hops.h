#pragma once

#include <optional>

#include "core/query/ball.h"

namespace twohop {

// Makes the Ball of the query's set for v. For any set but B3 that takes constant time.
//
// B3(v) is the union of the 2-balls of v's neighbours, so its sketch is the union of theirs. That
// takes one union for each neighbour, and an assembly for each that stores no sketch. The work
// counts against the limit on exact work, and changes may run meanwhile. It uses
// Query::ScratchSet(0).
absl::Status MakeBall(Query& query, Vertex v, std::optional<Ball>& ball);

}  // namespace twohop
