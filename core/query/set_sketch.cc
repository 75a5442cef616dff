#include "core/query/set_sketch.h"

#include <algorithm>

#include "core/store/assemble.h"

namespace twohop {

SetSketch::SetSketch(const Query& query, Vertex v)
    : graph_(&query.graph()), store_(&query.store()), registers_(graph_->options().registers) {
  const Registers ball = std::span(ball_).first(registers_);
  const auto copy_one_ball = [&](Registers to) {
    const RegistersView sketch = OneBallSketch(*store_, v, to);
    if (sketch.data() != to.data()) std::ranges::copy(sketch, to.begin());
  };
  if (query.set() == Neighbourhood::kL2) copy_one_ball(std::span(mask_).first(registers_));
  if (query.set() == Neighbourhood::kB1) {
    copy_one_ball(ball);
  } else if (store_->state(v).stored) {
    std::ranges::copy(store_->two_ball(v), ball.begin());
    lazy_ = true;
    register_sum_ = store_->owner(v).summaries[store_->state(v).ball].register_sum;
    stale_registers_ = store_->stale_registers(v);
  } else if (remote_ = query.FetchedBall(v); remote_ != nullptr) {
    std::ranges::copy(remote_->registers, ball.begin());
  } else {
    std::ranges::fill(ball, 0);
    AssembleTwoBall(*store_, v, ball);
  }
}

double SetSketch::PendingGrowth() const {
  if (remote_ != nullptr) return remote_->pending_growth;
  if (!lazy_) return 0;
  return graph_->PendingGrowth(store_->estimator().WithInterval(RawSize()).upper);
}

double SetSketch::PendingShrinkage() const {
  if (remote_ != nullptr) return remote_->pending_shrinkage;
  if (stale_registers_ == 0 && !graph_->HasStaleOneBalls()) return 0;
  const double counted =
      stale_registers_ / static_cast<double>(registers_ - register_sum().empty());
  return RawSize() * std::min(1.0, counted + graph_->StaleShareOfHubs());
}

}  // namespace twohop
