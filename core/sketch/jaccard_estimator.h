#pragma once

#include "core/sketch/estimate.h"
#include "core/sketch/registers.h"

namespace twohop {

// The Jaccard similarity of two non-empty sets from their sketches and estimated sizes, with a 95%
// interval. This is the joint estimator of Ertl, "SetSketch" (2021), extended to sets too small to
// fill the registers.
Estimate EstimateJaccard(RegistersView a, RegistersView b, double size_a, double size_b);

// The same for two sets that are each the difference of two sketched ones. Either may be empty. It
// needs no sizes, which a difference gives poorly.
Estimate EstimateMaskedJaccard(const MaskedComparison& counts, size_t registers);

}  // namespace twohop
