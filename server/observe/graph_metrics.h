#pragma once

#include <string>
#include <vector>

#include <prometheus/metric_family.h>

#include "server/kafka/kafka_log.h"
#include "twohop/graph.h"

namespace twohop {

// The current values of the graph's own counters.
std::vector<prometheus::MetricFamily> GraphMetrics(const Graph& graph);

// All of these are 0 if `topic` is null, so that one dashboard serves both kinds of daemon.
std::vector<prometheus::MetricFamily> TopicMetrics(const KafkaLog* topic);

// The scores of the `count` most central vertices of the whole graph. No other metric shows
// vertex ids. It has no series if a graph partition is missing, or memory for its answer is.
prometheus::MetricFamily TopScores(const Graph& graph, int count, MemoryBudget& memory);

prometheus::MetricFamily GaugeFamily(const std::string& name, const std::string& help,
                                     double value);

}  // namespace twohop
