#pragma once

#include <string>
#include <vector>

#include <prometheus/metric_family.h>

#include "server/kafka/topic.h"
#include "twohop/graph.h"

namespace twohop {

// The core's plain counters, as they stand.
std::vector<prometheus::MetricFamily> GraphMetrics(const Graph& graph);

// All are 0 without a topic, so that one dashboard serves both kinds of daemon.
std::vector<prometheus::MetricFamily> TopicMetrics(const Topic* topic);

// The scores of this partition's `count` most central vertices. It is the one metric that shows
// users' text.
prometheus::MetricFamily TopScores(const Graph& graph, int count);

prometheus::MetricFamily GaugeFamily(const std::string& name, const std::string& help,
                                     double value);

}  // namespace twohop
