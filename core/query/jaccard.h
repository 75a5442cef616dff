#pragma once

#include "core/query/set_sketch.h"

namespace twohop {

// The similarity of two sets by their sketches, with an interval that allows for what is pending.
Estimate JaccardBySketch(const SetSketch& a, const SetSketch& b, Neighbourhood set);

// The exact similarity. That of two empty sets is 0.
inline double JaccardOf(uint64_t size_a, uint64_t size_b, uint64_t shared) {
  return shared == 0 ? 0
                     : static_cast<double>(shared) / static_cast<double>(size_a + size_b - shared);
}

}  // namespace twohop
