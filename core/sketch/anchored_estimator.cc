#include "core/sketch/anchored_estimator.h"

#include <algorithm>
#include <cmath>

namespace twohop {
namespace {

// The interval is made for 97%. All vertices share one hash, so their misses come together, and an
// interval made for just 95% would often hold less than that over a few dozen graphs.
constexpr double kZ = 2.17;

}  // namespace

// With m registers S_i of the set and H_i of the anchor, let t_i = b^(-S_i) / m. This is the chance
// that a new vertex would raise register i. The size of the rest is the n that maximises
//
//   -n * sum(t_i)  +  sum over S_i > H_i of ln(1 - exp(-n (b - 1) t_i)).
//
// The exponent x is about b - 1 = 0.09 or less, where ln(1 - exp(-x)) is ln x - x/2 to within
// x^2/24. That gives a closed form: n is the number of registers that the rest holds, over p, the
// chance that any one of its members is seen in a register.
Estimate EstimateSizeBeyond(RegistersView set, RegistersView anchor) {
  const AnchoredSums sums = SumAroundAnchor(set, anchor);
  const auto all = static_cast<double>(sums.all.sum() + sums.all.empty() * WeightOf(0));
  const double p = (all + (kBase - 1) / 2 * static_cast<double>(sums.above.sum())) /
                   (static_cast<double>(set.size()) * WeightOf(0));
  const auto seen = static_cast<double>(set.size() - sums.above.empty());
  if (p == 0) return {0, 0, HUGE_VAL};

  // Each member is seen with chance p, so this is Wilson's score interval, solved for the number of
  // trials. The count is widened by a half on each side, because it is a whole number.
  const double z2 = kZ * kZ * std::max(0.0, 1 - p);
  const auto bound = [&](double count, double side) {
    return (count + z2 / 2 + side * std::sqrt(z2 * (count + z2 / 4))) / p;
  };
  return {seen / p, bound(std::max(0.0, seen - 0.5), -1), bound(seen + 0.5, 1)};
}

}  // namespace twohop
