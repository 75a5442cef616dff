#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

#include "core/query/ball_bounds.h"
#include "core/query/query.h"
#include "core/query/set_sketch.h"

namespace twohop {

// A number of vertices, with a 95% interval inside bounds that are certain.
struct Count {
  static Count Exactly(uint64_t count) { return {count, count, count, count, count}; }
  // Rounds an estimate and moves it within the bounds, where `least` prevails if they cross.
  static Count Within(const Estimate& estimate, uint64_t least, uint64_t most);

  bool exact() const { return least == most; }
  Estimate AsEstimate() const;

  // These five are in rising order.
  uint64_t least;
  uint64_t lower;
  uint64_t value;
  uint64_t upper;
  uint64_t most;
};

// All that a query can learn cheaply of one vertex's set, from degrees, sketches and a short
// search. Every query takes its sizes from here, which is why they agree with each other. It is
// valid until the query next lets a change in.
class Ball {
 public:
  // `set` is not B3. MakeBall makes that, with the last of these.
  Ball(const Query& query, Vertex v, Neighbourhood set);
  Ball(const Query& query, Vertex v) : Ball(query, v, query.set()) {}
  Ball(const Ball& two_hops, const BallSketch& sketch, const Count& size);

  Vertex vertex() const { return vertex_; }
  uint64_t degree() const { return degree_; }
  // The bounds are of B1 if the set is of one hop, and otherwise of B2.
  const BallBounds& bounds() const { return bounds_; }
  const SetSketch& sketch() const;

  // The size of the query's set. It is exact if the bounds meet, or if a search is cheap.
  const Count& size() const { return size_; }
  SizeAnswer AsAnswer() const {
    return {degree_, size_.value, size_.lower, size_.upper, size_.exact()};
  }

 private:
  Count TwoBallSize() const;

  const Query* query_;
  Neighbourhood set_;
  Vertex vertex_;
  uint64_t degree_;
  mutable std::optional<SetSketch> sketch_;  // It is made when first needed.
  BallBounds bounds_;
  Count size_;
};

// Estimates the size of a set from its sketch, given that it contains B1(anchor). The interval
// allows for this much pending growth and shrinkage.
Estimate EstimateAroundAnchor(const Query& query, RegistersView sketch, Vertex anchor,
                              double growth, double shrinkage);

}  // namespace twohop
