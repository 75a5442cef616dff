#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

#include "core/query/ball_bounds.h"
#include "core/query/set_sketch.h"
#include "core/traversal/query.h"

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
  // For any set but B3, this takes constant time and lets no change in.
  //
  // B3(v) is the union of the 2-balls of v's neighbours, so its sketch is the union of theirs. That
  // takes one union for each neighbour, and an assembly for each that stores no sketch. The work
  // counts against the limit on exact work, and changes may run meanwhile.
  Ball(Query& query, Vertex v);

  bool is_valid() const { return version_ == query_->version(); }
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
  void MeasureTwoHops();
  void MeasureThreeHops();

  Query* query_;
  Vertex vertex_;
  uint64_t version_ = 0;
  uint64_t degree_ = 0;
  mutable std::optional<SetSketch> sketch_;  // It is made when first needed.
  BallBounds bounds_;
  Count size_;
};

// The size of v's set, in the query's mode.
SizeAnswer SizeOf(Query& query, Vertex v);

// Estimates the size of a set from its sketch, given that it contains B1(anchor). The interval
// allows for this much pending growth and shrinkage.
Estimate EstimateAroundAnchor(const Query& query, RegistersView sketch, Vertex anchor,
                              double growth, double shrinkage);

}  // namespace twohop
