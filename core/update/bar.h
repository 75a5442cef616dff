#pragma once

#include <cmath>
#include <cstdint>

#include "core/store/store.h"

namespace twohop {

// The score that a vertex needs to enter the ranking, and which vertices could have it.
//
// The heaps learn of scores from stored 2-balls, so a vertex must store its own before it can reach
// the bar. Its points are at most the sum, over its neighbours, of their degree plus two. A
// neighbour whose degree could matter to that sum is "loud": its pushes reach unstored vertices
// too, and announce the degree. Between scans of the graph the bar only rises, so a neighbour that
// was once quiet stays harmless until it grows, and then it pushes again. Receiver ranks two kinds
// of contender without a sketch: a hub's leaf, and a vertex with no neighbours.
class Bar {
 public:
  // The bound holds for true sizes. The margin lets an estimate be six standard errors too high.
  explicit Bar(int registers) : margin_(std::exp(6 / std::sqrt(registers))) {}

  // `points` is what top_capacity vertices have had since the last scan.
  void MoveTo(Points points) {
    true_points_ = static_cast<Points>(static_cast<double>(points) / margin_);
  }

  bool IsLoud(uint64_t degree) const { return InReach(NeighbourSet::kHubDegree - 1, degree); }

  // Whether an unstored vertex could have reached the bar.
  bool IsContender(const Node& node) const { return InReach(node.out.size(), node.loudest); }
  // Until it is set, the ranking has room for every vertex.
  bool is_set() const { return true_points_ > 0; }

 private:
  bool InReach(uint64_t neighbours, uint64_t their_degree) const {
    return neighbours * (their_degree + 2) >= true_points_;
  }

  double margin_;
  Points true_points_ = 0;
};

}  // namespace twohop
