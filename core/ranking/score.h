#pragma once

#include <cstdint>

namespace twohop {

// A vertex's score is its harmonic centrality cut at two hops: 1 for each neighbour, and 1/2 for
// each vertex two hops away. The ranking works with twice the score, which is an integer.
using DoubledScore = uint64_t;

inline DoubledScore DoubledScoreOf(uint64_t degree, uint64_t two_ball_size) {
  return degree + two_ball_size - 1;
}

inline double ScoreOf(DoubledScore doubled) { return static_cast<double>(doubled) / 2; }

}  // namespace twohop
