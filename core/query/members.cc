// The members of a neighbourhood, and of the overlap of two.

#include "core/traversal/answer_each.h"
#include "core/traversal/first_members.h"
#include "core/traversal/loops.h"
#include "core/traversal/search.h"

namespace twohop {
namespace {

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

Members NeighboursOf(Query& query, std::optional<Vertex> v, const Page& page) {
  if (!v) return {query.position(), {0}};
  const auto nearest_first = [](const Member& member) { return uint64_t{member.hops}; };
  return PageOf(query, Search(query, *v, {.listed = true}), page, nearest_first, [&](Vertex x) {
    return query.MayList(x) ? std::optional(query.Ahead(x).size()) : std::nullopt;
  });
}

Members CommonOf(Query& query, std::optional<Vertex> u, std::optional<Vertex> v, const Page& page) {
  if (!u || !v) {
    Members none{query.position()};
    if (!u) none.unknown.push_back(0);
    if (!v) none.unknown.push_back(1);
    return none;
  }
  const Search from_u(query, *u, {.listed = true});
  const Search from_v(query, *v);
  const auto rarest_first = [](const Member& member) { return member.degree; };
  return PageOf(query, from_u, page, rarest_first, [&](Vertex x) -> std::optional<uint64_t> {
    if (!from_v.set().Contains(x) || !query.MayList(x)) return std::nullopt;
    // In a directed graph, what two vertices share is rare if few others point to it.
    const uint64_t degree = query.Behind(x).size();
    // A shared neighbour ties two vertices together by a path that goes on through it.
    if (query.set() == Neighbourhood::kN1 && !query.paths().GoesOnThrough(degree))
      return std::nullopt;
    return degree;
  });
}

absl::Status CheckList(std::span<const std::string_view> ids, const Page& page) {
  TWOHOP_TRY(CheckIds(ids, "vertex"));
  return page.limit > 0 ? absl::OkStatus() : absl::InvalidArgumentError("limit must be at least 1");
}

}  // namespace

absl::StatusOr<Members> Graph::Neighbours(std::string_view id, const Page& page,
                                          const QueryOptions& options) const {
  TWOHOP_TRY(CheckList({&id, 1}, page));
  return AnswerOne(*this, id, BySearch(options),
                   [&](Query& query, auto v) { return NeighboursOf(query, v, page); });
}

absl::StatusOr<Members> Graph::Common(std::string_view u, std::string_view v, const Page& page,
                                      const QueryOptions& options) const {
  if (options.set == Neighbourhood::kB3) {
    return absl::InvalidArgumentError("the set of common may be n1, b1, b2 or l2, but not b3");
  }
  TWOHOP_TRY(CheckList(std::array{u, v}, page));
  return AnswerOne(*this, IdPair(u, v), BySearch(options),
                   [&](Query& query, auto a, auto b) { return CommonOf(query, a, b, page); });
}

}  // namespace twohop
