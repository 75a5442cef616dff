#pragma once

#include <array>
#include <cstdint>

#include "core/engine.h"
#include "core/sketch/registers.h"

namespace twohop {

// The sketch of one vertex's 2-ball, whether that is stored or has to be assembled. Valid while the
// caller's turn on the engine lasts.
class TwoBall {
 public:
  TwoBall(const Engine& engine, Vertex v);
  TwoBall(const TwoBall&) = delete;
  TwoBall& operator=(const TwoBall&) = delete;

  RegistersView registers() const { return registers_; }
  Tally tally() const { return tally_; }

  // About the most that pending updates can add, if the ball holds `size` vertices.
  double Unheard(double size) const { return stored_ ? engine_->Unheard(size) : 0; }
  // About the largest share of the sketch's vertices that deletions may have taken from the ball.
  double doubted_share() const { return doubted_share_; }

 private:
  const Engine* engine_;
  bool stored_;
  RegistersView registers_;
  Tally tally_;
  double doubted_share_ = 0;
  std::array<uint8_t, kMaxRegisters> assembled_;
};

}  // namespace twohop
