// Measures how near ingest comes to the rate at which this machine can fetch random cache lines.

#include <unistd.h>

#include <bit>
#include <cstring>
#include <map>
#include <random>
#include <sstream>

#include <gtest/gtest.h>

#include "bench/experiments.h"
#include "bench/measuring.h"
#include "bench/speed/core_run.h"
#include "bench/speed/peer.h"
#include "core/memory/pages.h"
#include "core/memory/prefetch.h"
#include "tests/support/process.h"

namespace twohop::bench {
namespace {

double NanosecondsForAPrefetchedLine(size_t bytes) {
  constexpr size_t kAhead = 32;
  const Pages memory = MapPages(bytes, bytes);
  std::memset(memory.get(), 1, bytes);
  std::mt19937_64 random(1);
  std::vector<const std::byte*> lines(2'000'000 + kAhead);
  for (auto& line : lines) line = memory.get() + random() % bytes;
  size_t sum = 0;
  const double seconds = SecondsFor([&] {
    for (size_t i = 0; i + kAhead < lines.size(); ++i) {
      Prefetch(lines[i + kAhead]);
      sum += static_cast<size_t>(*lines[i]);
    }
  });
  EXPECT_EQ(sum, lines.size() - kAhead);
  return 1e9 * seconds / static_cast<double>(sum);
}

// Returns Callgrind's totals for Graph::Apply, by event. It simulates the L2 cache as the last
// level.
std::map<std::string, double> Simulate(const Workload& workload, const Settings& settings) {
  const Peer peer(workload, settings);
  const std::string counts = peer.file() + ".callgrind";
  const int64_t cache =
      std::bit_floor<uint64_t>(std::max<int64_t>(sysconf(_SC_LEVEL2_CACHE_SIZE), 1 << 18));
  std::vector<std::string> command = SelfAs("core", peer.file(), workload.directed);
  command.insert(
      command.begin(),
      {"valgrind", "--tool=callgrind", "--cache-sim=yes", fmt::format("--LL={},8,64", cache),
       "--toggle-collect=twohop::Graph::Apply*", "--callgrind-out-file=" + counts});
  const Outcome outcome = RunToEnd(command);
  EXPECT_EQ(outcome.code, 0) << outcome.err;

  const std::string text = ReadFile(counts);
  const auto line_after = [&](const std::string& label) {
    const size_t start = text.find(label) + label.size();
    return std::istringstream(text.substr(start, text.find('\n', start) - start));
  };
  std::istringstream events = line_after("\nevents:");
  std::istringstream totals = line_after("\nsummary:");
  std::map<std::string, double> by_event;
  for (std::string event; events >> event;) totals >> by_event[event];
  return by_event;
}

}  // namespace

void MeasureCacheLines(const Workload& workload, const Settings& settings) {
  const auto edges = static_cast<double>(workload.edges.size());
  Samples line;
  Samples edge;
  for (int run = 0; run < settings.runs; ++run) {
    const CoreRun core({.directed = workload.directed}, workload.Batches());
    edge.Add(1e9 * core.ingest_seconds / edges);
    line.Add(NanosecondsForAPrefetchedLine(
        (core.graph->Stats().shards[0].bytes / kHugePageBytes + 1) * kHugePageBytes));
  }
  std::map<std::string, double> totals = Simulate(workload, settings);
  const double lines = (totals["DLmr"] + totals["DLmw"]) / edges;
  EXPECT_GT(lines, 0);
  Report("instructions for an edge", fmt::format("{:.0f}", totals["Ir"] / edges));
  Report("lines for an edge that miss the L2 cache", fmt::format("{:.1f}", lines));
  Report("a prefetched random line, in memory of the graph's size", line.Describe("ns"));
  Report("ingest on one shard", edge.Describe("ns an edge"));
  ReportRatio("time of ingest against fetching those lines alone",
              edge.median() / (lines * line.median()));
}

}  // namespace twohop::bench
