#include "core/query/screen.h"

#include <algorithm>

#include "core/query/best_vertices.h"
#include "core/query/set_sketch.h"
#include "core/query/walk.h"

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

absl::Status Screen(Query& query, Vertex v, size_t count, std::vector<Vertex>& candidates) {
  constexpr size_t kLookahead = 8;
  constexpr uint64_t kWalkBudget = 20'000;
  if (candidates.size() <= count) return absl::OkStatus();
  const SetSketch own(query, v);
  ExactSet& listed = query.ScratchSet(0);
  listed.Clear(query.view());
  BestVertices<bool> by_sketch(query, count);
  for (size_t i = 0; i < candidates.size(); ++i) {
    if (i % 16 == 0) TWOHOP_TRY(query.Yield());
    if (i + kLookahead < candidates.size())
      query.view().Out(candidates[i + kLookahead]).PrefetchSize();
    listed.Add(candidates[i]);
    by_sketch.Offer(candidates[i], Agreement(own, SetSketch(query, candidates[i]), query.set()),
                    true);
  }

  Walk walk(query, v, std::min(kWalkBudget, query.exact_work_left()), Walk::Overflow::kSkip);
  TWOHOP_TRY(walk.FirstHop(2));
  TWOHOP_TRY(walk.SecondHop(walk.alongside(), Walk::EqualShare, 1));
  BestVertices<bool> by_neighbours(query, count);
  for (const Walk::Reached& x : walk.reached()) {
    TWOHOP_TRY(query.YieldAfter(8));
    if (x.vertex >= listed.limit() || !listed.Contains(x.vertex)) continue;
    // Of two that share as much, the one with fewer other neighbours is more alike.
    const double others =
        std::abs(static_cast<double>(query.Ahead(x.vertex).size()) - query.Ahead(v).size());
    by_neighbours.Offer(x.vertex, x.weight[walk.alongside()] / (1 + others), true);
  }

  TWOHOP_TRY(query.CheckFetched());
  candidates.clear();
  for (const auto& entry : by_sketch.Take(query)) candidates.push_back(entry.vertex);
  for (const auto& entry : by_neighbours.Take(query)) candidates.push_back(entry.vertex);
  std::ranges::sort(candidates);
  candidates.erase(std::ranges::unique(candidates).begin(), candidates.end());
  return absl::OkStatus();
}

}  // namespace twohop
