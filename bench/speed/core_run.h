#pragma once

#include <memory>
#include <span>

#include "bench/workload.h"
#include "twohop/graph.h"

namespace twohop::bench {

// Returns the options that the daemon would use on this machine.
GraphOptions DefaultsFor(const Workload& workload);

// A graph loaded in this process, and then settled.
struct CoreRun {
  CoreRun(const GraphOptions& options, std::span<const EdgeBatch> batches);

  std::unique_ptr<Graph> graph;
  double ingest_seconds;
  double settle_seconds;
};

// Checks the counts, and the sketches of a spread of vertices, from early hubs to late leaves.
void Verify(const Graph& graph, const Workload& workload, const PlainGraph& plain);

}  // namespace twohop::bench
