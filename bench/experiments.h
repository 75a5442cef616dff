// The experiments. Each prints its figures, and checks the answers that it timed with GoogleTest's
// macros, so a wrong one fails the run. Things to be compared take turns, so that a noisy neighbour
// slows them alike.

#pragma once

#include <string>

#include "bench/workload.h"

namespace twohop::bench {

struct Settings {
  int runs = 3;
  double scale = 1;     // Of the generated graphs.
  std::string peer;     // A shell command; see RunPeer.
  std::string python;   // One that has NetworKit.
  std::string out;      // The folder for CSV files.
  int registers = 256;  // For MeasurePartitions.
};

void MeasureIngest(const Workload& workload, const Settings& settings);
void MeasureDaemon(const Workload& workload, const Settings& settings);
void MeasureQueries(const Workload& workload, const Settings& settings);
void MeasureDeletions(const Workload& workload, const Settings& settings);
void MeasureWatchers(const Workload& workload, const Settings& settings);
void MeasurePartitions(const Workload& workload, const Settings& settings);
void MeasureShapes(const Workload& workload, const Settings& settings);
void MeasureScaling(const Workload& workload, const Settings& settings);
void MeasureVariants(const Workload& workload, const Settings& settings);
void MeasureCacheLines(const Workload& workload, const Settings& settings);
void MeasureNetworKit(const Workload& workload, const Settings& settings);
void EvaluateAsThePaper(const Workload& workload, const Settings& settings);

// What this program does when an experiment runs it again as a child. Each takes a peer's file.
void ActAsBaseline(const std::string& path, bool directed);
void ActAsCore(const std::string& path, bool directed);

}  // namespace twohop::bench
