#include "core/sketch/size_estimator.h"

#include <cmath>
#include <limits>

namespace twohop {
namespace {

// sigma(x) = x + (b - 1) * sum over j >= 1 of b^(j-1) * x^(b^j)
double Sigma(double x) {
  if (x == 1) return std::numeric_limits<double>::infinity();
  double sum = x;
  for (double power = 1;; power *= kBase) {
    const double next = sum + (kBase - 1) * power * std::pow(x, power * kBase);
    if (next == sum) return sum;
    sum = next;
  }
}

}  // namespace

SizeEstimator::SizeEstimator(int registers) : spread_(std::exp(kZ95 / std::sqrt(registers))) {
  const double m = registers;
  const double unit = WeightOf(0);
  numerator_ = unit * m * m * (1 - 1 / kBase) / kLogBase;
  weight_of_empty_.reserve(registers + 1);
  for (int empty = 0; empty <= registers; ++empty) {
    weight_of_empty_.push_back(unit * m * Sigma(empty / m));
  }
}

}  // namespace twohop
