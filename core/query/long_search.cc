#include "core/query/long_search.h"

#include <vector>

#include "common/status.h"

namespace twohop {
namespace {

// Takes what reading these vertices' adjacency costs out of `budget`, unless that is too little.
absl::StatusOr<bool> Afford(Query& query, std::span<const Vertex> vertices, uint64_t& budget) {
  if (budget == UINT64_MAX) return true;
  const uint64_t misses = query.misses();
  for (const Vertex x : vertices) {
    const uint64_t degree = query.Ahead(x).size();
    if (degree > budget) return false;
    budget -= degree;
    TWOHOP_TRY(query.YieldAfter(1));
  }
  return query.misses() == misses;
}

// Calls visit(x, slots) with slices of the adjacency of each vertex x that a path may leave.
template <typename Visit>
absl::Status Expand(Query& query, std::span<const Vertex> vertices, bool are_seeds, Visit visit) {
  constexpr size_t kLookahead = 8;
  for (size_t i = 0; i < vertices.size(); ++i) {
    if (i + 2 * kLookahead < vertices.size()) {
      query.Ahead(vertices[i + 2 * kLookahead]).PrefetchSize();
      query.Ahead(vertices[i + kLookahead]).PrefetchList();
    }
    const Vertex x = vertices[i];
    const uint64_t degree = query.Ahead(x).size();
    if (!are_seeds && !query.GoesOnThrough(degree)) continue;
    if (query.mode() == Mode::kExact) TWOHOP_TRY(query.Charge(degree));
    TWOHOP_TRY(query.ReadNeighbours(x, [&](std::span<const Vertex> slots) { visit(x, slots); }));
  }
  return absl::OkStatus();
}

// Adds the neighbours of `frontier` to `members`, and lists the new ones in `next`.
absl::Status AddAndList(Query& query, std::span<const Vertex> frontier, bool are_seeds,
                        ExactSet& members, std::vector<Vertex>& next) {
  // A long list gets all the room that it could need, since copying it would keep changes waiting.
  constexpr size_t kLongList = 16'384;
  return Expand(query, frontier, are_seeds, [&](Vertex /*x*/, std::span<const Vertex> slots) {
    const size_t listed = next.size();
    if (listed >= kLongList) next.reserve(members.limit());
    for (const Vertex y : slots) {
      if (y < members.limit() && members.Add(y)) next.push_back(y);
    }
    query.NoteMemory((next.size() - listed) * sizeof(Vertex));
  });
}

// The same without a list. An empty slot or a new vertex is taken as x itself, which is a member
// already. That is faster than a branch.
absl::Status AddOnly(Query& query, std::span<const Vertex> frontier, ExactSet& members) {
  const uint64_t limit = members.limit();
  return Expand(query, frontier, false, [&](Vertex x, std::span<const Vertex> slots) {
    for (const Vertex y : slots) members.Add(y < limit ? y : x);
  });
}

}  // namespace

absl::StatusOr<std::optional<SearchResult>> SearchWithin(uint64_t budget, Query& query,
                                                         std::span<const Vertex> seeds,
                                                         ExactSet& members, VerticesByHop* by_hop) {
  const uint64_t limit = query.view().VertexLimit();
  const size_t clearing = members.limit() < limit / 2 ? limit / 64 : members.used_words();
  query.WithoutLockIfLong(clearing, [&] { members.Clear(limit); });
  const Neighbourhood set = query.set();
  const int hops = HopsOf(set);
  VerticesByHop found(hops + 1);
  if (set != Neighbourhood::kN1) found[0].assign(seeds.begin(), seeds.end());
  for (const Vertex seed : found[0]) members.Add(seed);

  for (int hop = 1; hop <= hops; ++hop) {
    const std::span<const Vertex> frontier = hop == 1 ? seeds : found[hop - 1];
    TWOHOP_ASSIGN(const bool affordable, Afford(query, frontier, budget));
    if (!affordable) return std::nullopt;
    TWOHOP_TRY(hop == 1 || hop < hops || by_hop != nullptr
                   ? AddAndList(query, frontier, hop == 1, members, found[hop])
                   : AddOnly(query, frontier, members));
  }

  SearchResult result{.neighbours = found[1].size()};
  query.WithoutLockIfLong(members.used_words() + found[1].size(), [&] {
    for (int hop = 0; set == Neighbourhood::kL2 && hop < 2; ++hop) {
      for (const Vertex x : found[hop]) members.Remove(x);
      found[hop].clear();
    }
    result.size = members.Count();
    if (by_hop != nullptr) by_hop->swap(found);
    found.clear();
  });
  return result;
}

absl::StatusOr<SearchResult> Search(Query& query, std::span<const Vertex> seeds, ExactSet& members,
                                    VerticesByHop* by_hop) {
  TWOHOP_ASSIGN(const std::optional<SearchResult> result,
                SearchWithin(UINT64_MAX, query, seeds, members, by_hop));
  return *result;
}

uint64_t CountShared(Query& query, const ExactSet& a, const ExactSet& b) {
  const bool a_is_smaller = a.used_words() < b.used_words();
  const ExactSet& smaller = a_is_smaller ? a : b;
  uint64_t shared = 0;
  query.WithoutLockIfLong(smaller.used_words(),
                          [&] { shared = smaller.CountSharedWith(a_is_smaller ? b : a); });
  return shared;
}

}  // namespace twohop
