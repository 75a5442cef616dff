#include "core/query/screen.h"

#include <algorithm>

#include "core/query/set_sketch.h"
#include "core/traversal/best_vertices.h"
#include "core/traversal/hop.h"
#include "core/traversal/loops.h"
#include "core/traversal/vertex_set.h"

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

// Gives each vertex the sum of 1 / degree over the neighbours that it shares with v. It reads only
// whole lists, and all or none of those of one length, so that the sums depend only on the edges.
void ToThoseThatShareNeighbours(Query& query, Vertex v, Hop& hop) {
  uint64_t budget = std::min<uint64_t>(20'000, query.exact_work_left());
  const uint32_t own = query.Ahead(v).size();
  if (own > budget / 2) return;
  budget -= own;
  Hop first(query);
  first.Spread({{1, 1, v, own}}, Side::kAhead, {own});
  const Side side = query.directed() ? Side::kBehind : Side::kAhead;
  std::vector<Hop::Source> sources;
  for (const Hop::Reached& a : Each(query, first.reached(), Reads::kDegree)) {
    const uint32_t degree =
        query.GoesOnThrough(a.vertex, side) ? query.Neighbours(a.vertex, side).size() : 0;
    if (degree > 0) sources.push_back({1.0 / degree, 1.0 / degree, a.vertex, degree});
  }
  std::ranges::sort(sources, {}, &Hop::Source::degree);
  uint64_t entries = 0;
  const auto too_long = std::ranges::find_if(sources, [&](const Hop::Source& a) {
    entries += a.degree;
    return entries > budget;
  });
  sources.erase(too_long == sources.end()
                    ? too_long
                    : std::ranges::lower_bound(sources, too_long->degree, {}, &Hop::Source::degree),
                sources.end());
  hop.Spread(std::move(sources), side, {budget});
}

}  // namespace

std::vector<Vertex> Screen(Query& query, Vertex v, size_t count, std::vector<Vertex> candidates) {
  if (candidates.size() <= count) return candidates;
  const SetSketch own(query, v);
  VertexSet listed(query);
  BestVertices by_sketch(query, count);
  for (const Vertex x : Each(query, candidates, Reads::kSketch)) {
    listed.Add(x);
    by_sketch.Offer(x, Agreement(own, SetSketch(query, x), query.set()));
  }

  Hop walk(query);
  ToThoseThatShareNeighbours(query, v, walk);
  BestVertices by_neighbours(query, count);
  for (const Hop::Reached& x : Each(query, walk.reached(), Reads::kDegree)) {
    if (!listed.Contains(x.vertex)) continue;
    // Of two that share as much, the one with fewer other neighbours is more alike.
    const double others =
        std::abs(static_cast<double>(query.Ahead(x.vertex).size()) - query.Ahead(v).size());
    by_neighbours.Offer(x.vertex, x.weight / (1 + others));
  }

  candidates.clear();
  for (const auto& entry : by_sketch.Take()) candidates.push_back(entry.vertex);
  for (const auto& entry : by_neighbours.Take()) candidates.push_back(entry.vertex);
  std::ranges::sort(candidates);
  candidates.erase(std::ranges::unique(candidates).begin(), candidates.end());
  return candidates;
}

}  // namespace twohop
