#pragma once

#include <algorithm>

namespace twohop {

// The share of a stored sketch's filled registers that deletions may leave stale. A query cannot
// make up for those, as it does for pending updates, so they follow phi only up to a quarter.
struct StaleLimits {
  explicit StaleLimits(double phi) : two_ball(std::min(phi, 0.25) / 2), one_ball(two_ball / 4) {}

  double two_ball;
  double one_ball;
};

}  // namespace twohop
