#include "core/query/set_sketch.h"

#include <algorithm>
#include <cmath>

#include "core/store/assemble.h"

namespace twohop {
namespace {

void CopyOneBall(const Store& store, Vertex v, Registers sketch) {
  if (store.state(v).out.is_hub()) {
    std::ranges::copy(store.one_ball(v), sketch.begin());
  } else {
    std::ranges::fill(sketch, 0);
    AddNeighbourHashes(store, v, sketch);
  }
}

}  // namespace

SetSketch::SetSketch(const Query& query, Vertex v)
    : graph_(&query.graph()),
      store_(&query.store()),
      set_(query.set()),
      registers_(graph_->options().registers),
      degree_(store_->state(v).out.size()) {
  const Registers ball = std::span(ball_).first(registers_);
  if (set_ == Neighbourhood::kL2) CopyOneBall(*store_, v, std::span(mask_).first(registers_));
  if (set_ == Neighbourhood::kB1) {
    CopyOneBall(*store_, v, ball);
  } else if (store_->state(v).stored) {
    std::ranges::copy(store_->two_ball(v), ball.begin());
    lazy_ = true;
    stale_registers_ = store_->stale_registers(v);
  } else if (remote_ = query.FetchedBall(v); remote_ != nullptr) {
    std::ranges::copy(remote_->registers, ball.begin());
  } else {
    std::ranges::fill(ball, 0);
    AssembleTwoBall(*store_, v, ball);
  }
}

Estimate SetSketch::BallSize() const {
  const auto least = static_cast<double>(degree_ + 1);
  if (set_ == Neighbourhood::kB1) return {least, least, least};
  const Estimate size = store_->estimator().WithInterval(
      static_cast<double>(store_->SketchSize(degree_, register_sum())));
  return {size.value,
          std::max(least, std::floor(size.lower * (1 - PendingShrinkage() / RawSize()))),
          std::ceil(size.upper + PendingGrowth())};
}

Estimate SetSketch::Size() const {
  const auto most = static_cast<double>(std::max(store_->VertexCount(), degree_ + 1));
  const double masked = set_ == Neighbourhood::kL2 ? static_cast<double>(degree_ + 1) : 0;
  const auto possible = [&](double size) { return std::min(size, most) - masked; };
  const Estimate ball = BallSize();
  return {possible(ball.value), possible(ball.lower), possible(ball.upper)};
}

double SetSketch::PendingGrowth() const {
  if (remote_ != nullptr) return remote_->pending_growth;
  if (!lazy_) return 0;
  return graph_->PendingGrowth(store_->estimator().WithInterval(RawSize()).upper);
}

double SetSketch::PendingShrinkage() const {
  if (remote_ != nullptr) return remote_->pending_shrinkage;
  const double counted =
      stale_registers_ / static_cast<double>(registers_ - register_sum().empty());
  return RawSize() * std::min(1.0, counted + graph_->StaleShareOfHubs());
}

}  // namespace twohop
