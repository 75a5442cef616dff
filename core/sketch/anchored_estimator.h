#pragma once

#include "core/sketch/estimate.h"
#include "core/sketch/registers.h"

namespace twohop {

// Estimates how many members of a set lie outside one of its subsets, the anchor, from the sketches
// of both, with a 95% interval. If the anchor's size is known exactly, adding it gives the size of
// the set, with an error in proportion to the rest alone.
//
// `set` may lag behind `anchor`. The larger of the two registers is taken as the set's.
Estimate EstimateSizeBeyond(RegistersView set, RegistersView anchor);

}  // namespace twohop
