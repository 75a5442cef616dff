#pragma once

#include <cstdint>
#include <map>
#include <span>

#include "bench/workload.h"

namespace twohop::bench {

// The sizes of the sampled vertices' lazy 2-balls, with no sketch in the way, at each tenth of the
// stream. As in the paper, the first fifth is the initial graph. By percent.
std::map<int, std::vector<double>> LazySizes(const Workload& workload,
                                             std::span<const uint32_t> sample,
                                             reference::LazyParameters parameters);

}  // namespace twohop::bench
