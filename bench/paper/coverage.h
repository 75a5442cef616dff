#pragma once

#include <cstdint>
#include <map>
#include <span>

#include "bench/workload.h"

namespace twohop::bench {

// Returns the exact sizes of the sampled vertices' lazy 2-balls after 20%, 30%, ... 100% of the
// stream, keyed by that percentage. As in the paper, the first 20% is the initial graph.
std::map<int, std::vector<double>> LazySizes(const Workload& workload,
                                             std::span<const uint32_t> sample,
                                             reference::LazyParameters parameters);

}  // namespace twohop::bench
