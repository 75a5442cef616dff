#include "core/query/screen.h"

#include <algorithm>

#include "core/query/set_sketch.h"
#include "core/traversal/best_vertices.h"
#include "core/traversal/loops.h"
#include "core/traversal/vertex_set.h"
#include "core/traversal/walk.h"

namespace twohop {
namespace {

// Returns the share of registers that agree. It overestimates the similarity a little, but takes
// only one vectorised pass.
double Agreement(const SetSketch& a, const SetSketch& b, Neighbourhood set) {
  const auto registers = static_cast<int>(a.ball().size());
  if (set == Neighbourhood::kL2) {
    const MaskedComparison counts = CompareMasked(a.ball(), a.mask(), b.ball(), b.mask());
    return counts.equal / std::max<double>(counts.in_union(), 1);
  }
  const Comparison counts = Compare(a.ball(), b.ball());
  return 1 -
         (counts.a_larger + counts.b_larger) / static_cast<double>(registers - counts.both_empty);
}

}  // namespace

std::vector<Vertex> Screen(Query& query, Vertex v, size_t count, std::vector<Vertex> candidates) {
  constexpr uint64_t kWalkBudget = 20'000;
  if (candidates.size() <= count) return candidates;
  const SetSketch own(query, v);
  VertexSet listed(query);
  BestVertices by_sketch(query, count);
  for (const Vertex x : Each(query, candidates, Reads::kSketch)) {
    listed.Add(x);
    by_sketch.Offer(x, Agreement(own, SetSketch(query, x), query.set()));
  }

  Walk walk(query, v, std::min(kWalkBudget, query.exact_work_left()), Walk::Overflow::kSkip);
  walk.FirstHop(2);
  walk.SecondHop(walk.alongside(), Walk::EqualShare, 1);
  BestVertices by_neighbours(query, count);
  for (const Walk::Reached& x : Each(query, walk.reached(), Reads::kDegree)) {
    if (!listed.Contains(x.vertex)) continue;
    // Of two that share as much, the one with fewer other neighbours is more alike.
    const double others =
        std::abs(static_cast<double>(query.Ahead(x.vertex).size()) - query.Ahead(v).size());
    by_neighbours.Offer(x.vertex, x.weight[walk.alongside()] / (1 + others));
  }

  candidates.clear();
  for (const auto& entry : by_sketch.Take()) candidates.push_back(entry.vertex);
  for (const auto& entry : by_neighbours.Take()) candidates.push_back(entry.vertex);
  std::ranges::sort(candidates);
  candidates.erase(std::ranges::unique(candidates).begin(), candidates.end());
  return candidates;
}

}  // namespace twohop
