// The members of a neighbourhood, of the overlap of two, and of the whole graph.

#include "core/query/members.h"

#include "core/traversal/answer_each.h"

namespace twohop {
namespace {

Members NeighboursOf(Query& query, std::optional<Vertex> v, const Page& page) {
  if (!v) return {query.position(), {0}};
  return PageOf(query, Search(query, *v, {.listed = true}), page, NearestFirst, [&](Vertex x) {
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
    // A shared neighbour ties two vertices together by a path that goes on through it.
    if (query.set() == Neighbourhood::kN1 && !query.GoesOnThrough(x, Side::kBehind))
      return std::nullopt;
    // In a directed graph, what two vertices share is rare if few others point to it.
    return query.Behind(x).size();
  });
}

Members AllVertices(Query& query, const Page& page) {
  const Vertex limit = query.view().ListVertices();
  FirstMembers first(query, NearestFirst, page, limit);
  for (const Vertex x : Each(query, std::views::iota(Vertex{0}, limit), Reads::kNothing)) {
    if (query.view().Has(x) && query.MayList(x)) first.Offer(x, {.degree = query.Ahead(x).size()});
  }
  return first.Take();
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

absl::StatusOr<Members> Graph::Vertices(const Page& page, const QueryOptions& options) const {
  TWOHOP_TRY(CheckList({}, page));
  return Query::Run<Members>(*this, BySearch(options), [&](Query& query) {
    return query.Step([&] { return AllVertices(query, page); });
  });
}

}  // namespace twohop
