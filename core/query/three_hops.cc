#include "core/query/three_hops.h"

#include <algorithm>
#include <vector>

#include "core/query/long_search.h"

namespace twohop {
namespace {

absl::StatusOr<BallSketch> SketchThreeHops(Query& query, Vertex v) {
  std::vector<Vertex> centres = {v};
  TWOHOP_TRY(query.ForEachNeighbourWhile(v, Query::kAhead, UINT64_MAX, [&](Vertex x) {
    query.NoteMemory(2 * sizeof(Vertex));
    centres.push_back(x);
    return true;
  }));

  SketchUnion all(query);
  for (const Vertex x : centres) {
    // A stored sketch costs about as much to read as the longest list that is assembled instead.
    const uint64_t entries = 1 + std::min(query.Ahead(x).size(), NeighbourSet::kHubDegree);
    TWOHOP_TRY(query.Charge(entries));
    TWOHOP_TRY(query.YieldAfter(NeighbourSet::kHubDegree * entries));
    if (!query.WasDeleted(x)) all.Add(SetSketch(query, x, Neighbourhood::kB2));
  }
  return all.Result();
}

}  // namespace

absl::Status MakeBall(Query& query, Vertex v, std::optional<Ball>& ball) {
  if (query.set() != Neighbourhood::kB3) {
    ball.emplace(query, v);
    return absl::OkStatus();
  }
  TWOHOP_ASSIGN(const std::optional<SearchResult> found,
                SearchWithin(query.cheap_work(), query, {&v, 1}, query.ScratchSet(0)));
  TWOHOP_ASSIGN(const BallSketch sketch, SketchThreeHops(query, v));
  const Ball two_hops(query, v, Neighbourhood::kB2);
  Estimate size = EstimateAroundAnchor(query, sketch.registers, two_hops.bounds().anchor,
                                       sketch.pending_growth, sketch.pending_shrinkage);
  size.value = std::max(size.value, two_hops.size().AsEstimate().value);
  // A search is used only if the 2-ball is exact too. An estimate of that could otherwise exceed
  // it.
  ball.emplace(two_hops, sketch,
               found && two_hops.size().exact()
                   ? Count::Exactly(found->size)
                   : Count::Within(size, two_hops.size().least, query.view().VertexCount()));
  return absl::OkStatus();
}

}  // namespace twohop
