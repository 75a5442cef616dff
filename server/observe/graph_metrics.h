#pragma once

#include <string>
#include <vector>

#include <prometheus/metric_family.h>

#include "twohop/graph.h"

namespace twohop {

// The core's plain counters, as they stand.
std::vector<prometheus::MetricFamily> GraphMetrics(const Graph& graph);

// The scores of the `count` most central vertices. It is the one metric that shows users' text.
prometheus::MetricFamily TopScores(const Graph& graph, int count);

prometheus::MetricFamily GaugeFamily(const std::string& name, const std::string& help,
                                     double value);

}  // namespace twohop
