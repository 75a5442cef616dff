#pragma once

#include <thread>

#include "server/observe/metrics.h"
#include "twohop/graph.h"

namespace twohop {

// Starts a thread that compares the estimates for random vertices with exact searches. It sleeps
// after each sample, so that it uses at most the fraction `budget` of one core. `budget` is above
// 0, and `graph` and `metrics` outlive the thread.
std::jthread StartAuditor(const Graph& graph, Metrics& metrics, double budget);

}  // namespace twohop
