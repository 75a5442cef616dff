#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "core/ranking/score.h"
#include "core/store/vertex_state.h"

namespace twohop {

// The score that a vertex needs to enter the ranking, and a cheap test of which vertices other than
// hubs could have it. Those are the candidates.
//
// A vertex's doubled score is at most the sum of (degree + 2) over its neighbours. Each neighbour
// is allowed a 96th of the threshold, so 63 of them make up less than two thirds. What a neighbour
// has beyond its allowance is its excess, which it must announce. Each vertex keeps the sum of what
// it has been told, so the test reads nothing else.
//
// Between rescans the threshold only rises. So a vertex that was no candidate can become one only
// by gaining an edge or through an announcement, and both lead to this test.
class RankThreshold {
 public:
  // The VertexState::excess of a candidate, which no longer counts announcements.
  static constexpr uint32_t kCandidate = UINT32_MAX;

  // The bound holds for true sizes. The margin lets an estimate be six standard errors too high.
  explicit RankThreshold(int registers) : margin_(std::exp(6 / std::sqrt(registers))) {}

  // `score` is one that a whole heap of vertices has reached since the last rescan.
  void Set(DoubledScore score) {
    least_true_score_ =
        std::min<uint64_t>(static_cast<uint64_t>(static_cast<double>(score) / margin_), kCandidate);
    allowance_ = least_true_score_ / kShares;
  }

  bool HasExcess(uint64_t degree) const { return degree + 2 > allowance_; }
  uint64_t ExcessOf(uint64_t degree) const { return std::max(degree + 2, allowance_) - allowance_; }
  // The same for the degree that a vertex may reach without a further announcement.
  uint64_t ExcessOf(const VertexState& state) const {
    return ExcessOf(std::max(state.out.size(), state.announced_degree));
  }

  // `degree` is less than a hub's.
  bool IsCandidate(uint64_t degree, uint64_t excess) const {
    return kShares * excess >= (kShares - degree) * least_true_score_;
  }

 private:
  static constexpr uint64_t kShares = uint64_t{3} * NeighbourSet::kHubDegree / 2;

  double margin_;
  DoubledScore least_true_score_ = 0;
  uint64_t allowance_ = 0;
};

}  // namespace twohop
