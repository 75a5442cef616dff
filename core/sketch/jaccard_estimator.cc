#include "core/sketch/jaccard_estimator.h"

#include <algorithm>
#include <cmath>

namespace twohop {
namespace {

constexpr double kTie = 1 - 1 / kBase;

// Given the share of empty registers, returns the share of the others that two or more vertices
// hashed to.
double CrowdedShare(double empty) {
  return empty == 0 ? 1 : 1 + empty * std::log(empty) / (1 - empty);
}

// The likelihood of a comparison of two sketches, as a function of the similarity J.
//
// Registers that are empty in both sketches say nothing about J, and are left out. In any other, A
// is larger if the vertex with the largest value lies in A alone, which has probability u - vJ,
// unless a second vertex ties with it. Ertl's p(x) allows for such ties. Here it is blended with x
// by the share of registers that have a second vertex at all, which tends to 1 for large sets and
// to 0 for small ones.
class Likelihood {
 public:
  Likelihood(const Comparison& counts, double registers, double size_a, double size_b)
      : a_larger_(counts.a_larger),
        b_larger_(counts.b_larger),
        equal_(registers - counts.both_empty - a_larger_ - b_larger_),
        u_(size_a / (size_a + size_b)),
        v_(1 - u_),
        crowded_(CrowdedShare(counts.both_empty / registers)) {}

  // The similarity if the smaller set lay within the larger.
  double Limit() const { return std::min(u_ / v_, v_ / u_); }

  // The derivative of the log-likelihood, for 0 < j < Limit(). It changes sign at most once.
  double Slope(double j) const {
    const double only_a = u_ - v_ * j;
    const double only_b = v_ - u_ * j;
    const double p_a = Wins(only_a);
    const double p_b = Wins(only_b);
    const double fall_a = v_ * WinsSlope(only_a);
    const double fall_b = u_ * WinsSlope(only_b);
    return equal_ * (fall_a + fall_b) / (1 - p_a - p_b) - a_larger_ * fall_a / p_a -
           b_larger_ * fall_b / p_b;
  }

  double EqualShare() const { return equal_ / (equal_ + a_larger_ + b_larger_); }

  // The similarity at which this share of equal registers is expected, by the tangent at `near`.
  double SimilarityWith(double equal_share, double near) const {
    const double only_a = u_ - v_ * near;
    const double only_b = v_ - u_ * near;
    const double expected = 1 - Wins(only_a) - Wins(only_b);
    return near + (equal_share - expected) / (v_ * WinsSlope(only_a) + u_ * WinsSlope(only_b));
  }

 private:
  double Wins(double x) const { return std::lerp(x, -std::log1p(-x * kTie) / kLogBase, crowded_); }
  double WinsSlope(double x) const {
    return std::lerp(1.0, kTie / (kLogBase * (1 - x * kTie)), crowded_);
  }

  double a_larger_;
  double b_larger_;
  double equal_;
  double u_;
  double v_;
  double crowded_;
};

double MostLikely(const Likelihood& likelihood) {
  double low = 0;
  double high = likelihood.Limit();
  for (int step = 0; step < 20; ++step) {
    const double middle = (low + high) / 2;
    (likelihood.Slope(middle) > 0 ? low : high) = middle;
  }
  if (low == 0) return 0;
  return high == likelihood.Limit() ? high : (low + high) / 2;
}

// Wilson's 95% interval for a share seen in n trials.
Estimate WilsonInterval(double share, double n) {
  const double z2 = kZ95 * kZ95 / n;
  const double centre = (share + z2 / 2) / (1 + z2);
  const double half = std::sqrt(z2 * share * (1 - share) + z2 * z2 / 4) / (1 + z2);
  return {share, std::min(share, centre - half), std::max(share, centre + half)};
}

}  // namespace

// The interval comes from the share of equal registers alone, so errors in the sizes cannot narrow
// it. Small sets fill fewer registers, but are then seen almost whole, which makes up for it.
Estimate EstimateJaccard(RegistersView a, RegistersView b, double size_a, double size_b) {
  const auto registers = static_cast<double>(a.size());
  const Likelihood likelihood(Compare(a, b), registers, size_a, size_b);
  const double jaccard = MostLikely(likelihood);
  const Estimate equal = WilsonInterval(likelihood.EqualShare(), registers);
  return {jaccard, std::clamp(likelihood.SimilarityWith(equal.lower, jaccard), 0.0, jaccard),
          std::clamp(likelihood.SimilarityWith(equal.upper, jaccard), jaccard, 1.0)};
}

// Among the registers that neither mask holds, the share that A wins gives the share of the union
// that lies in A alone, by the inverse of Likelihood::Wins.
Estimate EstimateMaskedJaccard(const MaskedComparison& counts, size_t registers) {
  const double trials = counts.in_union();
  if (trials == 0) return {0, 0, 1};
  const double unmasked = trials - counts.masked_in_one;
  const double crowded = CrowdedShare(counts.both_empty / static_cast<double>(registers));
  const auto alone = [&](int wins) {
    const double share = wins / std::max(unmasked, 1.0);
    return std::lerp(share, -std::expm1(-share * kLogBase) / kTie, crowded);
  };
  const double shared = counts.equal == 0 ? 0 : 1 - alone(counts.a_larger) - alone(counts.b_larger);
  const double jaccard = std::max(0.0, shared) * unmasked / trials;
  const Estimate equal = WilsonInterval(counts.equal / trials, trials);
  const double stretch = std::lerp(1.0, kLogBase / kTie, crowded);
  return {jaccard, std::max(0.0, jaccard - stretch * (equal.value - equal.lower)),
          std::min(1.0, jaccard + stretch * (equal.upper - equal.value))};
}

}  // namespace twohop
