#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "core/ranking/score.h"
#include "core/store/store.h"

namespace twohop {

// The score that a vertex needs to enter the ranking, and a cheap test of which vertices could
// have it. Those are the candidates.
//
// Scores come from stored 2-balls, so a vertex must start storing its own before it can reach the
// threshold. Its doubled score is at most the sum of (degree + 2) over its neighbours. A vertex
// that is no hub has at most 31 of those, so it can reach the threshold only if one of them has
// about a 31st of it as its degree. Such a neighbour is called high-degree. Its pushes announce its
// degree, and reach even the vertices that store no sketch.
//
// Between rescans the threshold only rises. So a vertex that was no candidate can become one only
// by gaining an edge or through such a push, and both lead to this test.
class RankThreshold {
 public:
  // The bound holds for true sizes. The margin lets an estimate be six standard errors too high.
  explicit RankThreshold(int registers) : margin_(std::exp(6 / std::sqrt(registers))) {}

  // `score` is one that a whole heap of vertices has reached since the last rescan.
  void Set(DoubledScore score) {
    least_true_score_ = static_cast<DoubledScore>(static_cast<double>(score) / margin_);
  }
  // Until the threshold is set, the heaps have room for every vertex.
  bool is_set() const { return least_true_score_ > 0; }

  bool IsHighDegree(uint64_t degree) const {
    return CanReach(NeighbourSet::kHubDegree - 1, degree);
  }
  // Whether a vertex with this many neighbours, none of a higher degree than that, may be a
  // candidate. This test reads nothing, and rules out most vertices.
  bool CanReach(uint64_t degree, uint64_t max_neighbour_degree) const {
    return degree * (max_neighbour_degree + 2) >= least_true_score_;
  }
  // A closer test, from the neighbours' own degrees. One that is not high-degree may grow without
  // announcing it, so it counts as the largest that it could become.
  bool CanReach(const Store& store, const NeighbourSet& neighbours) const {
    const uint64_t unannounced = least_true_score_ / (NeighbourSet::kHubDegree - 1) + 1;
    uint64_t sum = 0;
    for (const Vertex x : neighbours.slots()) {
      sum += std::max<uint64_t>(store.state(x).out.size() + 2, unannounced);
    }
    return sum >= least_true_score_;
  }

 private:
  double margin_;
  DoubledScore least_true_score_ = 0;
};

}  // namespace twohop
