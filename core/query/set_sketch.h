#pragma once

#include <array>
#include <cstdint>

#include "core/query/query.h"
#include "core/sketch/registers.h"

namespace twohop {

// A copy of the sketch of one vertex's neighbourhood, whether that is stored or has to be
// assembled. L2 has none of its own: it is that of B2, with that of B1 to mask it.
class SetSketch {
 public:
  SetSketch(const Query& query, Vertex v);
  SetSketch(const SetSketch&) = delete;
  SetSketch& operator=(const SetSketch&) = delete;

  // Of B1 if that is the query's set, and else of B2.
  RegistersView ball() const { return std::span(ball_).first(registers_); }
  // Of B1, if the set is L2.
  RegistersView mask() const { return std::span(mask_).first(registers_); }

  // Of the ball, as the estimator gives it.
  double RawSize() const { return store_->estimator().Size(tally()); }
  // Of the ball: whole numbers, at least the size of B1, and widened for what is pending.
  Estimate BallSize() const;
  // Of the set, and no more than the graph has room for.
  Estimate Size() const;

  // About the most vertices that pending updates can add to the ball, and that pending repairs can
  // take from it.
  double Unheard() const;
  double Doubted() const;

 private:
  Tally tally() const { return tally_ ? *tally_ : *(tally_ = TallyOf(ball())); }

  const Engine* engine_;
  const Store* store_;
  Neighbourhood set_;
  size_t registers_;
  uint64_t degree_;
  const SharedBall* shared_ = nullptr;
  bool lazy_ = false;
  uint32_t doubts_ = 0;
  mutable std::optional<Tally> tally_;
  std::array<uint8_t, kMaxRegisters> ball_;
  std::array<uint8_t, kMaxRegisters> mask_;
};

}  // namespace twohop
