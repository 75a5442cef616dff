#pragma once

#include <vector>

#include "core/sketch/estimate.h"
#include "core/sketch/register_sum.h"

namespace twohop {

// The size of a set from its sketch, by the corrected estimator of Ertl, "SetSketch" (2021):
//
//   n = m^2 (1 - 1/b) / (ln b * (m * sigma(empty / m) + sum of b^-r over the other registers))
//
// It never falls as registers rise, which the top-h heaps rely on.
class SizeEstimator {
 public:
  explicit SizeEstimator(int registers);

  double Size(RegisterSum register_sum) const {
    return numerator_ /
           (weight_of_empty_[register_sum.empty()] + static_cast<double>(register_sum.sum()));
  }

  // Puts a 95% interval around an estimated size.
  Estimate WithInterval(double size) const { return {size, size / spread_, size * spread_}; }

 private:
  double numerator_;
  double spread_;
  std::vector<double> weight_of_empty_;  // By the number of empty registers.
};

}  // namespace twohop
