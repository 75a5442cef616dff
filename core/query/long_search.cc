#include "core/query/long_search.h"

#include <vector>

#include "common/status.h"
#include "core/memory/prefetch.h"

namespace twohop {
namespace {

// Takes what reading these vertices' adjacency costs out of `budget`, unless that is too little.
absl::StatusOr<bool> Afford(Query& query, std::span<const Vertex> vertices, uint64_t& budget) {
  if (budget == UINT64_MAX) return true;
  for (const Vertex x : vertices) {
    const uint64_t degree = query.store().state(x).out.size();
    if (degree > budget) return false;
    budget -= degree;
    TWOHOP_TRY(query.YieldAfter(1));
  }
  return true;
}

// Calls visit(y) for each neighbour y of each vertex. An empty slot or a new vertex comes as the
// vertex itself, which is faster than a branch.
template <typename Visit>
absl::Status ForEachNeighbour(Query& query, std::span<const Vertex> vertices, uint64_t limit,
                              Visit visit) {
  constexpr size_t kLookahead = 8;
  const Store& store = query.store();
  for (size_t i = 0; i < vertices.size(); ++i) {
    if (i + 2 * kLookahead < vertices.size()) {
      Prefetch(&store.state(vertices[i + 2 * kLookahead]));
      PrefetchStart(store.state(vertices[i + kLookahead]).out.slots());
    }
    const Vertex x = vertices[i];
    if (query.mode() == Mode::kExact) TWOHOP_TRY(query.Charge(store.state(x).out.size()));
    TWOHOP_TRY(query.ReadNeighbours(x, [&](std::span<const Vertex> slots) {
      for (const Vertex y : slots) visit(y < limit ? y : x);
    }));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::optional<SearchResult>> SearchWithin(uint64_t budget, Query& query,
                                                         std::span<const Vertex> seeds,
                                                         ExactSet& members) {
  const uint64_t limit = query.store().VertexLimit();
  const size_t clearing = members.limit() < limit / 2 ? limit / 64 : members.used_words();
  query.WithoutLockIfLong(clearing, [&] { members.Clear(limit); });
  for (const Vertex seed : seeds) members.Add(seed);

  TWOHOP_ASSIGN(const bool first_hop, Afford(query, seeds, budget));
  if (!first_hop) return std::nullopt;
  std::vector<Vertex> neighbours;
  if (seeds.size() == 1) neighbours.reserve(query.store().state(seeds[0]).out.size());
  TWOHOP_TRY(ForEachNeighbour(query, seeds, limit, [&](Vertex y) {
    if (members.Add(y)) neighbours.push_back(y);
  }));

  if (query.set() != Neighbourhood::kB1) {
    TWOHOP_ASSIGN(const bool second_hop, Afford(query, neighbours, budget));
    if (!second_hop) return std::nullopt;
    TWOHOP_TRY(ForEachNeighbour(query, neighbours, limit, [&](Vertex y) { members.Add(y); }));
  }

  SearchResult result{.neighbours = neighbours.size()};
  query.WithoutLockIfLong(members.used_words() + neighbours.size(), [&] {
    if (query.set() == Neighbourhood::kL2) {
      for (const Vertex x : seeds) members.Remove(x);
      for (const Vertex x : neighbours) members.Remove(x);
    }
    result.size = members.Count();
    neighbours = std::vector<Vertex>();
  });
  return result;
}

absl::StatusOr<SearchResult> Search(Query& query, std::span<const Vertex> seeds,
                                    ExactSet& members) {
  TWOHOP_ASSIGN(const std::optional<SearchResult> result,
                SearchWithin(UINT64_MAX, query, seeds, members));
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
