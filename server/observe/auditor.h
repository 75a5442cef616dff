#pragma once

#include <thread>

#include "server/observe/metrics.h"
#include "server/write/stop_flag.h"
#include "twohop/graph.h"

namespace twohop {

// Compares sampled vertices' estimates with exact search, in the background, for as long as it
// lives. It rests after each sample for long enough to use at most `budget` of one core.
class Auditor {
 public:
  // `graph` and `metrics` outlive the auditor. `budget` is above 0.
  Auditor(const Graph& graph, Metrics& metrics, double budget);
  ~Auditor() { stop_.Raise(); }

 private:
  void Run(const Graph& graph, Metrics& metrics, double budget);

  StopFlag stop_;
  std::jthread thread_;
};

}  // namespace twohop
