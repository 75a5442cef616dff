// The size of the union of many balls.

#include <algorithm>
#include <cmath>
#include <vector>

#include "common/status.h"
#include "core/query/answering.h"
#include "core/query/candidates.h"

namespace twohop {
namespace {

absl::StatusOr<Estimate> ReachBySearch(Query& query, std::span<const Vertex> seeds) {
  ExactSet& reached = Query::Spare(0);
  reached.Clear();
  for (const Vertex v : seeds) {
    TWOHOP_TRY(query.Pause());
    if (query.Lost(v)) continue;
    if (query.mode() == Mode::kExact) TWOHOP_TRY(query.ShouldSearch(v).status());
    query.set() == Neighbourhood::kB1 ? reached.AddOneBall(query.store(), v)
                                      : reached.AddTwoBall(query.store(), v);
  }
  return Exactly(static_cast<double>(reached.Count()));
}

absl::StatusOr<Estimate> ReachBySketch(Query& query, std::span<const Vertex> seeds) {
  TWOHOP_TRY(query.Gather(seeds));
  const Store& store = query.store();
  std::vector<uint8_t> united(query.engine().options().registers);
  uint64_t least = seeds.size();
  double unheard = 0;
  double doubted = 0;
  for (const Vertex v : seeds) {
    TWOHOP_TRY(query.Pause());
    if (query.Lost(v)) continue;
    const SetSketch sketch(query, v);
    Unite(united, sketch.ball());
    least = std::max<uint64_t>(least, store.node(v).out.size() + 1);
    unheard += sketch.Unheard();
    doubted += sketch.Doubted();
  }
  const Estimate size =
      store.estimator().WithInterval(std::round(store.estimator().Size(TallyOf(united))));
  const auto possible = [&](double count) {
    return std::clamp(count, static_cast<double>(least),
                      static_cast<double>(std::max(least, store.VertexCount())));
  };
  // What holds of each ball as a share of its size holds of their union.
  const double phi = query.engine().options().phi;
  return Estimate{possible(size.value),
                  possible(std::floor(size.lower -
                                      std::min(doubted, (Unlinker::kHubDoubt + Mender::kBallDoubt) *
                                                            phi * size.lower))),
                  possible(std::ceil(size.upper + std::min(unheard, phi * size.upper)))};
}

}  // namespace

absl::StatusOr<ReachAnswer> AnswerReach(Query& query, std::span<const std::string_view> ids) {
  constexpr size_t kMostCheapSeeds = 64;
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
