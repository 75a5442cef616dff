#pragma once

#include "core/traversal/first_members.h"
#include "core/traversal/loops.h"
#include "core/traversal/search.h"

namespace twohop {

inline uint64_t NearestFirst(const Member& member) { return member.hops; }

// Lists one page of the members of a search. degree_of(x) gives nothing for one that is left out.
Members PageOf(Query& query, const Search& search, const Page& page, FirstMembers::OrderKey key,
               auto degree_of) {
  FirstMembers first(query, key, page, search.members().size());
  for (uint32_t hops = 0; hops <= HopsOf(query.set()); ++hops) {
    for (const Vertex x : Each(query, search.AtHop(hops), Reads::kId)) {
      if (const std::optional<uint64_t> degree = degree_of(x))
        first.Offer(x, {.hops = hops, .degree = *degree});
    }
  }
  return first.Take();
}

}  // namespace twohop
