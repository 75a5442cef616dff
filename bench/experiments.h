// The experiments. Each prints its figures, and checks the answers that it timed with GoogleTest's
// macros, so a wrong answer fails the run. Things that are compared run alternately, so that other
// load on the machine slows them alike.

#pragma once

#include <string>

#include "bench/workload.h"

namespace twohop::bench {

struct Settings {
  int runs = 3;
  double scale = 1;              // Multiplies the size of the generated graphs.
  std::string peer;              // A shell command to compare with; see speed/peer.h.
  std::string python;            // An interpreter that has NetworKit.
  std::string out;               // The folder for CSV files.
  int registers = 512;           // Only MeasurePartitions uses this.
  std::string release_build;     // The folder in which scripts/bench has built the release.
  bool users_and_items = false;  // Only MeasureHits uses this.
  bool warm_memory = false;      // Whether to call WarmMemory before each timed ingest.
};

void MeasureIngest(const Workload& workload, const Settings& settings);
void MeasureDaemon(const Workload& workload, const Settings& settings);
void MeasureQueries(const Workload& workload, const Settings& settings);
void MeasureLists(const Workload& workload, const Settings& settings);
void MeasureFind(const Workload& workload, const Settings& settings);
void MeasureTags(const Workload& workload, const Settings& settings);
void MeasureEnrich(const Workload& workload, const Settings& settings);
void MeasureRecommend(const Workload& workload, const Settings& settings);
void MeasureHits(const Workload& workload, const Settings& settings);
void MeasureDeletions(const Workload& workload, const Settings& settings);
void MeasureMemory(const Workload& workload, const Settings& settings);
void MeasureWindow(const Workload& workload, const Settings& settings);
void MeasureWatchers(const Workload& workload, const Settings& settings);
void MeasureSnapshots(const Workload& workload, const Settings& settings);
void MeasureCalls(const Workload& workload, const Settings& settings);
void MeasureReadsBesideWrites(const Workload& workload, const Settings& settings);
void MeasureCores(const Workload& workload, const Settings& settings);
void MeasureKafka(const Workload& workload, const Settings& settings);
void MeasurePartitions(const Workload& workload, const Settings& settings);
void MeasureShapes(const Workload& workload, const Settings& settings);
void MeasureTies(const Workload& workload, const Settings& settings);
void MeasureScaling(const Workload& workload, const Settings& settings);
void MeasureVariants(const Workload& workload, const Settings& settings);
void MeasureCacheLines(const Workload& workload, const Settings& settings);
void MeasureNetworKit(const Workload& workload, const Settings& settings);
void CompareIngestWithRelease(const Workload& workload, const Settings& settings);
void CompareWindowWithRelease(const Workload& workload, const Settings& settings);
void CompareQueriesWithRelease(const Workload& workload, const Settings& settings);
void EvaluateAsThePaper(const Workload& workload, const Settings& settings);

// An experiment runs this program again as a child, to measure one of these in a process of its
// own. Each loads a file in the form that speed/peer.h describes, and prints the seconds that it
// took.
void ActAsBaseline(const std::string& path, bool directed);
void ActAsCore(const std::string& path, bool directed);
// Logs its address, and serves as the EmptyServer of speed/yardsticks.h until it is killed.
void ActAsEmptyServer();

}  // namespace twohop::bench
