#pragma once

#include <cstdint>

#include <absl/status/status.h>

namespace twohop {

// The shape of RecommendMethod::kAuto. A path v–a–b–x is divided by the degree of a, of b and of x,
// each raised to its damping. Only the `width` b's with the most weight pass any on, each less the
// weight of the next.
struct WalkParameters {
  double first_damping = 0.5;
  double second_damping = 0.75;
  double third_damping = 0.1;
  uint32_t width = 400;

  bool operator==(const WalkParameters&) const = default;
};

// Each damping is from 0 to 2, and the width is at least 1.
absl::Status CheckWalkParameters(const WalkParameters& walk);

}  // namespace twohop
