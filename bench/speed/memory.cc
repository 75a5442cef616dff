// How much memory a daemon gives back after deletions.

#include <random>

#include "bench/experiments.h"
#include "bench/measuring.h"
#include "tests/support/running_daemon.h"

namespace twohop::bench {

void MeasureMemory(const Workload& workload, const Settings& settings) {
  const std::string direction = workload.directed ? "--directed" : "--directed=false";
  std::map<std::string, Samples> megabytes;
  Samples share;
  for (int run = 0; run < settings.runs; ++run) {
    const TempDir data;
    const RunningDaemon daemon({"--data-dir", data.path(), direction});
    const Client client = daemon.NewClient();
    const auto note = [&](const std::string& when) {
      const double bytes = daemon.Metrics().at("twohop_memory_bytes");
      megabytes[when].Add(bytes / 1e6);
      return bytes;
    };
    note("1. resident when new");

    Ingester loading = client.Ingest({.backlog_edges = workload.edges.size()}).value();
    for (const auto& [u, v] : workload.edges) ASSERT_OK(loading.Add(u, v));
    ASSERT_OK(loading.Settle());
    note("2. resident when loaded");

    std::mt19937_64 random(run);
    std::vector<bool> kept(workload.vertices);
    Ingester deleting = client.Ingest().value();
    for (uint32_t v = 0; v < workload.vertices; ++v) {
      kept[v] = random() % 10 == 0;
      if (!kept[v]) {
        ASSERT_OK(deleting.DeleteVertex(std::to_string(v)));
      }
    }
    ASSERT_OK(deleting.Finish());
    // Compaction waits for the snapshot that erases those ids.
    ASSERT_OK(client.Snapshot());
    ASSERT_OK(client.Settle());
    const double left = note("4. resident after deleting 9/10 of the vertices");
    const auto peak = static_cast<double>(daemon.process().PeakBytes());
    megabytes["3. peak"].Add(peak / 1e6);
    share.Add(100 * left / peak);
    EXPECT_EQ(client.Stats()->vertices(), std::ranges::count(kept, true));
    EXPECT_EQ(client.Stats()->edges(), std::ranges::count_if(workload.edges, [&](const Edge& edge) {
                const auto& [u, v] = edge;
                return kept[u] && kept[v];
              }));

    ASSERT_OK(client.Clear());
    ASSERT_OK(client.Settle());
    note("5. resident after clear");
  }
  for (const auto& [when, samples] : megabytes) Report(when, samples.Describe("MB"));
  Report("resident after the deletions, as a share of the peak", share.Describe("%"));
}

}  // namespace twohop::bench
