#include "core/query/set_sketch.h"

#include <algorithm>
#include <cmath>

#include "core/store/assemble.h"

namespace twohop {
namespace {

void CopyOneBall(const Store& store, Vertex v, Registers sketch) {
  if (store.node(v).out.is_hub()) {
    std::ranges::copy(store.one_ball(v), sketch.begin());
  } else {
    std::ranges::fill(sketch, 0);
    AddNeighbourTokens(store, v, sketch);
  }
}

}  // namespace

SetSketch::SetSketch(const Query& query, Vertex v)
    : engine_(&query.engine()),
      store_(&query.store()),
      set_(query.set()),
      registers_(engine_->options().registers),
      degree_(store_->node(v).out.size()) {
  const Registers ball = std::span(ball_).first(registers_);
  if (set_ == Neighbourhood::kL2) CopyOneBall(*store_, v, std::span(mask_).first(registers_));
  if (set_ == Neighbourhood::kB1) {
    CopyOneBall(*store_, v, ball);
  } else if (store_->node(v).stored) {
    std::ranges::copy(store_->two_ball(v), ball.begin());
    lazy_ = true;
    doubts_ = store_->doubts(v);
  } else if (shared_ = query.Gathered(v); shared_ != nullptr) {
    std::ranges::copy(shared_->registers, ball.begin());
  } else {
    std::ranges::fill(ball, 0);
    AssembleTwoBall(*store_, v, ball);
  }
}

Estimate SetSketch::BallSize() const {
  const auto least = static_cast<double>(degree_ + 1);
  if (set_ == Neighbourhood::kB1) return {least, least, least};
  const Estimate size =
      store_->estimator().WithInterval(static_cast<double>(store_->SketchSize(degree_, tally())));
  return {size.value, std::max(least, std::floor(size.lower * (1 - Doubted() / RawSize()))),
          std::ceil(size.upper + Unheard())};
}

Estimate SetSketch::Size() const {
  const auto most = static_cast<double>(std::max(store_->VertexCount(), degree_ + 1));
  const double masked = set_ == Neighbourhood::kL2 ? static_cast<double>(degree_ + 1) : 0;
  const auto possible = [&](double size) { return std::min(size, most) - masked; };
  const Estimate ball = BallSize();
  return {possible(ball.value), possible(ball.lower), possible(ball.upper)};
}

double SetSketch::Unheard() const {
  if (shared_ != nullptr) return shared_->unheard;
  if (!lazy_) return 0;
  return engine_->Unheard(store_->estimator().WithInterval(RawSize()).upper);
}

double SetSketch::Doubted() const {
  if (shared_ != nullptr) return shared_->doubted;
  const double counted = doubts_ / static_cast<double>(registers_ - tally().empty());
  return RawSize() * std::min(1.0, counted + engine_->UncountedShare());
}

}  // namespace twohop
