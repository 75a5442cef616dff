// Compares twohop with NetworKit's dynamic top-k harmonic closeness. That is a different measure:
// exact, and over all distances, where ours stops at two hops.

#include <set>
#include <sstream>

#include <gtest/gtest.h>

#include "bench/experiments.h"
#include "bench/measuring.h"
#include "bench/speed/core_run.h"
#include "bench/speed/peer.h"
#include "tests/support/folders.h"
#include "tests/support/process.h"

namespace twohop::bench {

void MeasureNetworKit(const Workload& workload, const Settings& settings) {
  const Peer peer(workload, settings);
  const Outcome outcome =
      RunToEnd({settings.python, SourceFolder() + "/bench/speed/networkit_top.py", peer.file(),
                workload.directed ? "directed" : "undirected"});
  ASSERT_EQ(outcome.code, 0) << outcome.err;
  std::istringstream numbers(outcome.out);
  double start_seconds = 0;
  double edge_seconds = 0;
  numbers >> start_seconds >> edge_seconds;
  std::set<std::string> theirs;
  for (uint32_t v = 0; numbers >> v;) theirs.insert(workload.Id(v));
  ASSERT_FALSE(theirs.empty());

  const CoreRun run(DefaultsFor(workload), workload.Batches(0, workload.edges.size(), 1));
  Verify(*run.graph, workload, PlainGraph(workload, workload.edges.size()));
  const double our_seconds = run.ingest_seconds / static_cast<double>(workload.edges.size());
  Report("NetworKit", fmt::format("{:.3g} s to start, then {:.3g} ms an edge", start_seconds,
                                  1e3 * edge_seconds));
  Report("the core, with batches of one edge", fmt::format("{:.3g} us an edge", 1e6 * our_seconds));
  ReportRatio("speed against NetworKit", edge_seconds / our_seconds);
  for (const auto& [name, mode] :
       {std::pair("by sketch", Mode::kSketch), {"rescored", Mode::kExact}}) {
    const auto found =
        std::ranges::count_if(run.graph->Top(theirs.size(), {mode})->vertices,
                              [&](const RankedVertex& ours) { return theirs.contains(ours.id); });
    Report(fmt::format("of its top {}, in ours {}", theirs.size(), name), std::to_string(found));
  }
}

}  // namespace twohop::bench
