#pragma once

#include "twohop/answers.h"

namespace twohop {

// The sketch's base b = 2^(1/8), and its natural logarithm.
inline constexpr double kBase = 1.0905077326652577;
inline constexpr double kLogBase = 0.08664339756999316;

// Standard errors on each side of a 95% interval.
inline constexpr double kZ95 = 1.96;

}  // namespace twohop
