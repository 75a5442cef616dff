#include "core/query/set_sketch.h"

#include <algorithm>

#include "core/store/assemble.h"

namespace twohop {

SetSketch::SetSketch(const Query& query, Vertex v, Neighbourhood set)
    : graph_(&query.graph()), store_(&graph_->store()), registers_(graph_->options().registers) {
  const Registers ball = std::span(ball_).first(registers_);
  const auto copy_one_ball = [&](Registers to) {
    const RegistersView sketch = query.view().OneBall(v, to);
    if (sketch.data() != to.data()) std::ranges::copy(sketch, to.begin());
  };
  if (set == Neighbourhood::kL2) copy_one_ball(std::span(mask_).first(registers_));
  if (HopsOf(set) == 1) {
    copy_one_ball(ball);
    if (!query.view().local()) given_ = {0, query.StaleShareOfHubs() * RawSize()};
  } else if (!query.view().local()) {
    given_ = query.view().excerpt().CopyTwoBall(v, ball);
  } else if (store_->state(v).out.is_hub() && store_->IsBuilt(v)) {
    std::ranges::copy(store_->two_ball(v), ball.begin());
    const Hub& hub = store_->hub(v);
    stale_registers_ = hub.two_ball_stale;
    if (hub.eager || !graph_->HasPendingUpdates()) {
      register_sum_ = hub.two_ball_sum;
    } else if (store_->state(v).out.size() <= ShardStore::kLongestScan) {
      AddDeltas(*store_, v, ball);
    } else {
      lags_ = true;
    }
  } else if (store_->state(v).out.is_hub() &&
             store_->state(v).out.size() > ShardStore::kLargeHubDegree) {
    // A bulk load is under way, and this hub is too large to assemble in constant time.
    std::ranges::copy(store_->two_ball(v), ball.begin());
    Unite(ball, store_->one_ball(v));
    stale_registers_ = store_->hub(v).two_ball_stale;
    given_ = {store_->VertexCount(), PendingShrinkage()};
  } else {
    std::ranges::fill(ball, 0);
    AssembleTwoBall(*store_, v, ball);
  }
}

SetSketch::SetSketch(const Query& query, const BallSketch& made)
    : graph_(&query.graph()), store_(&graph_->store()), registers_(made.registers.size()) {
  std::ranges::copy(made.registers, ball_.begin());
  given_ = {made.pending_growth, made.pending_shrinkage};
}

double SetSketch::PendingGrowth() const {
  if (given_) return given_->first;
  if (!lags_) return 0;
  return graph_->PendingGrowth(store_->estimator().WithInterval(RawSize()).upper);
}

double SetSketch::PendingShrinkage() const {
  if (given_) return given_->second;
  if (stale_registers_ == 0 && !graph_->HasStaleOneBalls()) return 0;
  const double counted =
      stale_registers_ / static_cast<double>(registers_ - register_sum().empty());
  return RawSize() * std::min(1.0, counted + graph_->StaleShareOfHubs());
}

void SketchUnion::Add(const SetSketch& sketch) {
  Unite(all_.registers, sketch.ball());
  all_.pending_growth += sketch.PendingGrowth();
  largest_growth_ = std::max(largest_growth_, sketch.PendingGrowth());
  all_.pending_shrinkage += sketch.PendingShrinkage();
}

// Each set can be behind by only a share of its size, so the same holds for their union. The
// exception is a hub during a bulk load.
BallSketch SketchUnion::Result() const {
  const SizeEstimator& estimator = graph_->store().estimator();
  const Estimate size = estimator.WithInterval(estimator.Size(RegisterSumOf(all_.registers)));
  const double most_growth = std::max(largest_growth_, graph_->options().phi * size.upper);
  return {all_.registers, std::min(all_.pending_growth, most_growth),
          std::min(all_.pending_shrinkage, graph_->MaxStaleShare() * size.value)};
}

}  // namespace twohop
