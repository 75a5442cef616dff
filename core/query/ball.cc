#include "core/query/ball.h"

#include <array>
#include <cmath>

#include "core/query/short_search.h"
#include "core/sketch/anchored_estimator.h"

namespace twohop {
namespace {

// A large hub whose ball is only a few times its degree is much like a star, so the bounds are
// likely to meet, and a user can check the answer by hand. Its neighbours are worth a longer scan.
constexpr uint64_t kLargestStar = 65'536;
constexpr double kStarBallPerNeighbour = 8;

}  // namespace

Count Count::Within(const Estimate& estimate, uint64_t least, uint64_t most) {
  most = std::max(least, most);
  const auto within = [&](double count) {
    return static_cast<uint64_t>(
        std::clamp(count, static_cast<double>(least), static_cast<double>(most)));
  };
  const uint64_t value = within(std::round(estimate.value));
  return {least, std::min(value, within(std::floor(estimate.lower))), value,
          std::max(value, within(std::ceil(estimate.upper))), most};
}

Estimate Count::AsEstimate() const {
  return {static_cast<double>(value), static_cast<double>(lower), static_cast<double>(upper)};
}

Ball::Ball(const Query& query, Vertex v, Neighbourhood set)
    : query_(&query), set_(set), vertex_(v), degree_(query.view().Out(v).size()) {
  if (HopsOf(set) == 1) {
    bounds_ = {.anchor = v, .least = degree_ + 1, .most = degree_ + 1, .work = degree_};
    size_ = Count::Exactly(set == Neighbourhood::kB1 ? degree_ + 1 : degree_);
    return;
  }
  const bool scan = degree_ <= ShardStore::kLargeHubDegree ||
                    (degree_ <= kLargestStar &&
                     sketch().RawSize() < kStarBallPerNeighbour * static_cast<double>(degree_));
  bounds_ = scan ? BoundsByScan(query.view(), v) : BoundsOfLargeHub(query.view(), v);
  size_ = TwoBallSize();
  if (set != Neighbourhood::kL2) return;
  for (uint64_t* count : {&size_.least, &size_.lower, &size_.value, &size_.upper, &size_.most}) {
    *count -= degree_ + 1;
  }
}

Ball::Ball(const Ball& two_hops, const BallSketch& sketch, const Count& size)
    : query_(two_hops.query_),
      set_(Neighbourhood::kB3),
      vertex_(two_hops.vertex_),
      degree_(two_hops.degree_),
      sketch_(std::in_place, *query_, sketch),
      bounds_(two_hops.bounds_),
      size_(size) {}

const SetSketch& Ball::sketch() const {
  return sketch_ ? *sketch_ : sketch_.emplace(*query_, vertex_, set_);
}

Count Ball::TwoBallSize() const {
  if (bounds_.least == bounds_.most) return Count::Exactly(bounds_.least);
  if (const std::optional<uint64_t> size = CountIfCheap(*query_, vertex_, bounds_)) {
    // The partitions of a changing graph may have given the lists at different times.
    return Count::Exactly(std::max(*size, bounds_.least));
  }
  return Count::Within(EstimateAroundAnchor(*query_, sketch().ball(), bounds_.anchor,
                                            sketch().PendingGrowth(), sketch().PendingShrinkage()),
                       bounds_.least, bounds_.most);
}

Estimate EstimateAroundAnchor(const Query& query, RegistersView sketch, Vertex anchor,
                              double growth, double shrinkage) {
  std::array<uint8_t, kMaxRegisters> buffer;
  const Estimate rest = EstimateSizeBeyond(
      sketch, query.view().OneBall(anchor, std::span(buffer).first(sketch.size())));
  const double known = query.view().Out(anchor).size() + 1;
  // A deleted neighbour that is still in the anchor's sketch may hide a member of the rest.
  const double hidden = rest.upper * query.StaleShareOfHubs();
  return {known + rest.value, known + rest.lower - shrinkage, known + rest.upper + hidden + growth};
}

}  // namespace twohop
