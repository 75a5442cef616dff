// How many members of a vertex's set have a tag. The vertex itself is never counted.

#pragma once

#include "core/query/ball.h"
#include "core/traversal/search.h"

namespace twohop {

// Counts the members of a listed search from v that the query's prefixes admit.
uint64_t CountTagged(Query& query, const Search& search, Vertex v, const TagTest& tagged);

// This takes bounded time at any degree, and depends only on the graph and the tags. It is exact if
// the set or the tag is small, and is otherwise estimated from a sample of the tag's ids. It is
// never more than 0 unless it has found a tagged member. The set may not be B3. Changes may run
// meanwhile, so the ball is valid no longer.
Count CountTagged(Query& query, const Ball& ball, const TagTest& tagged);

}  // namespace twohop
