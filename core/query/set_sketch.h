#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/sketch/registers.h"
#include "core/traversal/query.h"

namespace twohop {

// A sketch that a query has made, and how far behind it may be.
struct BallSketch {
  std::vector<uint8_t> registers;
  double pending_growth = 0;  // See SetSketch for these two.
  double pending_shrinkage = 0;
};

// A copy of the sketch of one vertex's neighbourhood, whether that is stored or has to be
// assembled. A stored one gets the updates that are pending for it. L2 has none of its own: it is
// that of B2, with that of B1 to mask it.
class SetSketch {
 public:
  // For B3, whose sketch takes more than constant time to make, this is that of B2.
  SetSketch(const Query& query, Vertex v, Neighbourhood set);
  SetSketch(const Query& query, Vertex v) : SetSketch(query, v, query.set()) {}
  // Copies a sketch that was made elsewhere.
  SetSketch(const Query& query, const BallSketch& made);
  SetSketch(const SetSketch&) = delete;
  SetSketch& operator=(const SetSketch&) = delete;

  // The sketch of B1 if the set is of one hop, and that of B2 if it is of two.
  RegistersView ball() const { return std::span(ball_).first(registers_); }
  // The sketch of B1. It is filled only if the set is L2.
  RegistersView mask() const { return std::span(mask_).first(registers_); }

  // The size of the ball, just as the estimator gives it.
  double RawSize() const { return store_->estimator().Size(register_sum()); }

  // About the most vertices that pending updates can add to the ball, and that pending repairs can
  // take from it.
  double PendingGrowth() const;
  double PendingShrinkage() const;

 private:
  RegisterSum register_sum() const {
    return register_sum_ ? *register_sum_ : *(register_sum_ = RegisterSumOf(ball()));
  }

  const GraphReader* graph_;
  const Store* store_;
  size_t registers_;
  // The pending growth and shrinkage, if the sketch was made elsewhere or is not built.
  std::optional<std::pair<double, double>> given_;
  bool lags_ = false;  // It has too many neighbours to add their deltas.
  uint32_t stale_registers_ = 0;
  mutable std::optional<RegisterSum> register_sum_;
  std::array<uint8_t, kMaxRegisters> ball_;
  std::array<uint8_t, kMaxRegisters> mask_;
};

// The sketch of a union of sets, and how far behind it may be.
class SketchUnion {
 public:
  explicit SketchUnion(const Query& query)
      : graph_(&query.graph()), all_{std::vector<uint8_t>(graph_->options().registers)} {}

  void Add(const SetSketch& sketch);
  BallSketch Result() const;

 private:
  const GraphReader* graph_;
  BallSketch all_;
  double largest_growth_ = 0;
};

}  // namespace twohop
