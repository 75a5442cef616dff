#pragma once

#include <string>
#include <vector>

#include <prometheus/metric_family.h>

#include "twohop/graph.h"

namespace twohop {

// The core's plain counters, as they stand.
std::vector<prometheus::MetricFamily> GraphMetrics(const Graph& graph);

prometheus::MetricFamily GaugeFamily(const std::string& name, const std::string& help,
                                     double value);

}  // namespace twohop
