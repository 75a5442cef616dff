// The size of the union of many balls.

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/query/answer_each.h"
#include "core/query/set_sketch.h"
#include "core/query/vertex_lists.h"

namespace twohop {
namespace {

absl::StatusOr<Estimate> ReachBySearch(Query& query, std::span<const Vertex> seeds) {
  ExactSet& reached = Query::ScratchSet(0);
  reached.Clear();
  for (const Vertex v : seeds) {
    TWOHOP_TRY(query.Yield());
    if (query.WasDeleted(v)) continue;
    if (query.mode() == Mode::kExact) TWOHOP_TRY(query.ShouldSearch(v).status());
    query.set() == Neighbourhood::kB1 ? reached.AddOneBall(query.store(), v)
                                      : reached.AddTwoBall(query.store(), v);
  }
  return Exactly(static_cast<double>(reached.Count()));
}

absl::StatusOr<Estimate> ReachBySketch(Query& query, std::span<const Vertex> seeds) {
  TWOHOP_TRY(query.FetchRemoteBalls(seeds));
  const Store& store = query.store();
  std::vector<uint8_t> united(query.graph().options().registers);
  uint64_t least = seeds.size();
  double growth = 0;
  double shrinkage = 0;
  for (const Vertex v : seeds) {
    TWOHOP_TRY(query.Yield());
    if (query.WasDeleted(v)) continue;
    const SetSketch sketch(query, v);
    Unite(united, sketch.ball());
    least = std::max<uint64_t>(least, store.state(v).out.size() + 1);
    growth += sketch.PendingGrowth();
    shrinkage += sketch.PendingShrinkage();
  }
  const Estimate size =
      store.estimator().WithInterval(std::round(store.estimator().Size(RegisterSumOf(united))));
  const auto possible = [&](double count) {
    return std::clamp(count, static_cast<double>(least),
                      static_cast<double>(std::max(least, store.VertexCount())));
  };
  // Each ball can be behind by only a share of its size, so the same holds for their union.
  const double phi = query.graph().options().phi;
  return Estimate{
      possible(size.value),
      possible(
          std::floor(size.lower - std::min(shrinkage, query.graph().MaxStaleShare() * size.lower))),
      possible(std::ceil(size.upper + std::min(growth, phi * size.upper)))};
}

}  // namespace

absl::StatusOr<ReachAnswer> Graph::Reach(std::span<const std::string_view> ids,
                                         const QueryOptions& options) const {
  constexpr size_t kMostCheapSeeds = 64;
  TWOHOP_TRY(CheckIds(ids, "vertex"));
  if (options.set == Neighbourhood::kL2) {
    return absl::InvalidArgumentError("reach is of B1 or B2, not of L2");
  }
  Query query(*this, options);
  ReachAnswer answer;
  TWOHOP_ASSIGN(const std::vector<Vertex> seeds, FindDistinct(query, ids, answer.unknown));
  answer.exact = query.mode() == Mode::kExact;
  if (query.mode() == Mode::kAuto) {
    TWOHOP_ASSIGN(answer.exact, query.ShouldSearch(
                                    seeds, kCheapSearch * std::min(seeds.size(), kMostCheapSeeds)));
  }
  TWOHOP_ASSIGN(const Estimate size,
                answer.exact ? ReachBySearch(query, seeds) : ReachBySketch(query, seeds));
  answer.position = query.position();
  answer.size = static_cast<uint64_t>(size.value);
  answer.lower = static_cast<uint64_t>(size.lower);
  answer.upper = static_cast<uint64_t>(size.upper);
  return answer;
}

}  // namespace twohop
