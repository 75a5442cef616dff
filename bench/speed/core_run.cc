#include "bench/speed/core_run.h"

#include <string>
#include <vector>

#include "bench/measuring.h"
#include "server/config/machine.h"
#include "tests/support/graphs.h"
#include "tests/support/status_matchers.h"

namespace twohop::bench {

GraphOptions DefaultsFor(const Workload& workload) {
  return {.directed = workload.directed, .shards = std::min(UsableCores(), 64)};
}

CoreRun::CoreRun(const GraphOptions& options, std::span<const EdgeBatch> batches)
    : graph(NewGraph(options)),
      ingest_seconds(SecondsFor([&] {
        for (const EdgeBatch& batch : batches) EXPECT_OK(graph->Apply(batch));
      })),
      settle_seconds(SecondsFor([&] { graph->Settle(); })) {}

void Verify(const Graph& graph, const Workload& workload, const PlainGraph& plain) {
  EXPECT_EQ(graph.Stats().vertices, workload.vertices);
  EXPECT_EQ(graph.Stats().edges, workload.edges.size());
  for (uint32_t v = 0; v < workload.vertices; v = 4 * v + 1) {
    std::vector<std::string> ids;
    for (const uint32_t member : plain.Ball(v)) ids.push_back(workload.Id(member));
    EXPECT_EQ(graph.Sketch(workload.Id(v)),
              SketchOf(std::vector<std::string_view>(ids.begin(), ids.end()), graph.options()))
        << "for vertex " << v << " of " << workload.name;
  }
}

}  // namespace twohop::bench
