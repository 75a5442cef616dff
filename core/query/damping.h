#pragma once

#include <cmath>
#include <cstdint>
#include <map>
#include <vector>

namespace twohop {

// 1 / degree^exponent, or 0 for a degree of 0. It remembers the values for small degrees, since
// working one out takes longer than following ten edges.
class Damping {
 public:
  explicit Damping(double exponent) : exponent_(exponent) {}

  double exponent() const { return exponent_; }
  double operator()(uint32_t degree) const {
    if (degree >= known_.size()) return std::pow(degree, -exponent_);
    if (known_[degree] == 0 && degree > 0) known_[degree] = std::pow(degree, -exponent_);
    return known_[degree];
  }

 private:
  double exponent_;
  mutable std::vector<double> known_ = std::vector<double>(2048);
};

// Those of one query, by exponent.
class Dampings {
 public:
  const Damping& Of(double exponent) { return all_.try_emplace(exponent, exponent).first->second; }

 private:
  std::map<double, Damping> all_;
};

}  // namespace twohop
