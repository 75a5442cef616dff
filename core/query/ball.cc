#include "core/query/ball.h"

#include <array>
#include <cmath>

#include "core/query/cheap_counts.h"
#include "core/sketch/anchored_estimator.h"
#include "core/traversal/loops.h"
#include "core/traversal/search.h"

namespace twohop {
namespace {

// A large hub whose ball is only a few times its degree is much like a star, so the bounds are
// likely to meet, and a user can check the answer by hand. Its neighbours are worth a longer scan.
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

Ball::Ball(Query& query, Vertex v) : query_(&query), vertex_(v) {
  const Neighbourhood set = query.set();
  if (HopsOf(set) == 1) {
    degree_ = query.Ahead(v).size();
    bounds_ = {.anchor = v, .least = degree_ + 1, .most = degree_ + 1, .work = degree_};
    size_ = Count::Exactly(set == Neighbourhood::kB1 ? degree_ + 1 : degree_);
  } else {
    set == Neighbourhood::kB3 ? MeasureThreeHops() : MeasureTwoHops();
  }
  version_ = query.version();
  if (set != Neighbourhood::kL2) return;
  for (uint64_t* count : {&size_.least, &size_.lower, &size_.value, &size_.upper, &size_.most}) {
    *count -= degree_ + 1;
  }
}

const SetSketch& Ball::sketch() const {
  return sketch_ ? *sketch_ : sketch_.emplace(*query_, vertex_);
}

void Ball::MeasureTwoHops() {
  const GraphView& view = query_->view();
  degree_ = view.Out(vertex_).size();
  const bool scan = degree_ <= ShardStore::kLargeHubDegree ||
                    (degree_ <= ShardStore::kLongestScan &&
                     sketch().RawSize() < kStarBallPerNeighbour * static_cast<double>(degree_));
  bounds_ = scan ? BoundsByScan(view, vertex_) : BoundsOfLargeHub(view, vertex_);
  const std::optional<uint64_t> counted =
      bounds_.least == bounds_.most ? bounds_.least : CountIfCheap(*query_, vertex_, bounds_);
  // The partitions of a changing graph may have given the lists at different times.
  size_ = counted ? Count::Exactly(std::max(*counted, bounds_.least))
                  : Count::Within(
                        EstimateAroundAnchor(*query_, sketch().ball(), bounds_.anchor,
                                             sketch().PendingGrowth(), sketch().PendingShrinkage()),
                        bounds_.least, bounds_.most);
}

void Ball::MeasureThreeHops() {
  const std::optional<uint64_t> counted = SizeWithin(query_->cheap_work(), *query_, {&vertex_, 1});
  SketchUnion two_balls(*query_);
  const auto add = [&](Vertex x) {
    // A stored sketch costs about as much to read as the longest list that is assembled instead.
    query_->Charge(1 + std::min(query_->Ahead(x).size(), NeighbourSet::kHubDegree));
    two_balls.Add(SetSketch(*query_, x, Neighbourhood::kB2));
  };
  add(vertex_);
  for (const Vertex x : EachNeighbour(*query_, vertex_, {.reads = Reads::kSketch})) add(x);
  const BallSketch all = two_balls.Result();

  MeasureTwoHops();
  Estimate size = EstimateAroundAnchor(*query_, all.registers, bounds_.anchor, all.pending_growth,
                                       all.pending_shrinkage);
  size.value = std::max(size.value, size_.AsEstimate().value);
  // A search is used only if the 2-ball is exact too. An estimate of that could otherwise exceed
  // it.
  size_ = counted && size_.exact() ? Count::Exactly(*counted)
                                   : Count::Within(size, size_.least, query_->view().VertexCount());
  sketch_.emplace(*query_, all);
}

SizeAnswer SizeOf(Query& query, Vertex v) {
  if (HopsOf(query.set()) == 1) {
    const uint64_t degree = query.Ahead(v).size();
    const uint64_t size = query.set() == Neighbourhood::kB1 ? degree + 1 : degree;
    return {degree, size, size, size, true};
  }
  if (query.mode() != Mode::kExact) return Ball(query, v).AsAnswer();
  const Search search(query, v);
  return {search.neighbours(), search.size(), search.size(), search.size(), true};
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
