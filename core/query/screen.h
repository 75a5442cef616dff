#pragma once

#include <vector>

#include "core/traversal/query.h"

namespace twohop {

// Narrows a long list of candidates to those that are likely to be most like v, so that only those
// need a full comparison. It keeps the `count` whose sketches agree best with v's.
//
// Behind a hub, thousands of sketches may be the same as v's. So it also keeps up to as many that
// share the most, and the rarest, neighbours with v. A true twin of v is always the first of those.
std::vector<Vertex> Screen(Query& query, Vertex v, size_t count, std::vector<Vertex> candidates);

}  // namespace twohop
