#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "client/reader/edges/edge_sink.h"

namespace twohop {

// About how many edges the files hold, judged by their sizes and by reading their first edges. It
// is exact for a few edges. It is 0, and nothing is read, unless all of them are regular files.
// Standard input is left where it was. Faults are left for ReadEdges to report.
uint64_t EstimateEdges(std::span<const std::string> paths, const ReadOptions& options);

}  // namespace twohop
