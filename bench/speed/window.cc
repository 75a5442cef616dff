// Slides a time window over a stream whose ids never come back, in process and in a daemon.

#include <thread>

#include "bench/experiments.h"
#include "bench/measuring.h"
#include "bench/speed/core_run.h"
#include "tests/support/graphs.h"
#include "tests/support/running_daemon.h"

namespace twohop::bench {
namespace {

constexpr Window kMeasuredWindow{.seconds = 10'000, .step = 100, .clock = Window::Clock::kEvent};
constexpr uint64_t kWidths = 30;

// One window's width of the stream is the pattern's edges, between ids of their own. This calls
// visit(u, v, time) for each.
void ForEachEdgeOfWidth(const Workload& pattern, uint64_t width, auto visit) {
  const uint64_t first_id = width * pattern.vertices;
  for (size_t i = 0; i < pattern.edges.size(); ++i) {
    const uint64_t second = i * kMeasuredWindow.seconds / pattern.edges.size();
    const auto [u, v] = pattern.edges[i];
    visit(first_id + u, first_id + v,
          static_cast<int64_t>(width * kMeasuredWindow.seconds + second));
  }
}

// A batch lasts for a step, so each is one expiry followed by as many insertions.
std::vector<EdgeBatch> BatchesOfWidth(const Workload& pattern, uint64_t width) {
  std::vector<EdgeBatch> batches(kMeasuredWindow.seconds / kMeasuredWindow.step);
  ForEachEdgeOfWidth(pattern, width, [&](uint64_t u, uint64_t v, int64_t time) {
    EXPECT_OK(batches[time % kMeasuredWindow.seconds / kMeasuredWindow.step].Add(u, v, time));
  });
  return batches;
}

double MegabytesOf(const Graph& graph) {
  double bytes = 0;
  for (const ShardStats& shard : graph.Stats().shards) bytes += static_cast<double>(shard.bytes);
  return bytes / 1e6;
}

double SecondsToApply(Graph& graph, const std::vector<EdgeBatch>& batches) {
  return SecondsFor([&] {
    for (const EdgeBatch& batch : batches) EXPECT_OK(graph.Apply(batch));
  });
}

// Adds the milliseconds of size queries that are made while the batches are applied.
void QueryDuring(Graph& graph, const std::vector<EdgeBatch>& batches, uint64_t vertex,
                 Samples& times) {
  const std::jthread asker([&](const std::stop_token& stop) {
    const std::string id = std::to_string(vertex);
    const std::array<std::string_view, 1> ids = {id};
    while (!stop.stop_requested()) {
      times.Add(1e3 * SecondsFor([&] { EXPECT_OK(graph.Sizes(ids)); }));
      std::this_thread::sleep_for(std::chrono::microseconds(200));
    }
  });
  SecondsToApply(graph, batches);
}

// Each width is a file, which goes into two full windows and into a new daemon that has none.
void MeasureThroughDaemons(const Workload& pattern, int runs) {
  const TempDir temp;
  const auto with_window = [&](const std::string& name) {
    return Arguments{"--data-dir", temp.path() / name, "--clock=event",
                     fmt::format("--window={}s", kMeasuredWindow.seconds)};
  };
  const RunningDaemon streamed(with_window("streamed"));
  const RunningDaemon loaded(with_window("loaded"));
  Samples plain;
  Samples streaming;
  Samples loading;
  for (int width = 0; width < runs + 2; ++width) {
    std::string text = "source,target,time\n";
    ForEachEdgeOfWidth(pattern, width, [&](uint64_t u, uint64_t v, int64_t time) {
      fmt::format_to(std::back_inserter(text), "{},{},{}\n", u, v, time);
    });
    const std::string file = temp.Write("edges.csv", text);
    const auto seconds_in = [&](const RunningDaemon& daemon, const Arguments& command) {
      return SecondsFor([&] { EXPECT_EQ(daemon.Cli(command).code, 0); });
    };
    const double stream_seconds =
        seconds_in(streamed, {"ingest", "--incremental", "--time-unit=s", file});
    const double load_seconds = seconds_in(loaded, {"ingest", "--time-unit=s", file});
    if (width < 2) continue;
    streaming.Add(stream_seconds);
    loading.Add(load_seconds);
    const TempDir data;
    plain.Add(
        seconds_in(RunningDaemon({"--data-dir", data.path()}), {"ingest", "--incremental", file}));
    EXPECT_LT(streamed.NewClient().Stats()->edges(), pattern.edges.size() * 102 / 100 + 2);
    EXPECT_EQ(loaded.Cli({"top"}).out, streamed.Cli({"top"}).out);
  }
  Report("ingest --incremental, until durable and settled, with no window", plain.Describe("s"));
  Report("the same into a full window", streaming.Describe("s"));
  ReportRatio("  its speed against no window", plain.median() / streaming.median());
  Report("ingest, which loads in bulk, into a full window", loading.Describe("s"));
  ReportRatio("  its speed against --incremental with no window",
              plain.median() / loading.median());
}

}  // namespace

void MeasureWindow(const Workload& workload, const Settings& settings) {
  const Workload pattern = Workload::PowerLaw(settings.scale / 9.2);
  const auto edges = static_cast<double>(pattern.edges.size());
  const GraphOptions options{.shards = DefaultsFor(workload).shards};
  const auto graph = NewGraph(options);
  EXPECT_OK(graph->Apply({}, {.window = kMeasuredWindow}));

  Samples plain;
  Samples sliding;
  Samples queries_plain;
  Samples queries_sliding;
  std::vector<double> megabytes;
  double untimed_megabytes = 0;
  for (uint64_t width = 0; width < kWidths; ++width) {
    const std::vector<EdgeBatch> batches = BatchesOfWidth(pattern, width);
    const auto fresh = NewGraph(options);
    if (width % 6 == 5) {
      QueryDuring(*fresh, batches, width * pattern.vertices, queries_plain);
      QueryDuring(*graph, batches, width * pattern.vertices, queries_sliding);
    } else if (width % 6 == 4 || width == 0) {
      plain.Add(1e9 * SecondsToApply(*fresh, batches) / edges);
      if (width == 0) untimed_megabytes = MegabytesOf(*fresh);
      const double seconds = SecondsToApply(*graph, batches);
      if (width > 0) sliding.Add(1e9 * seconds / edges);
    } else {
      SecondsToApply(*graph, batches);
    }
    megabytes.push_back(MegabytesOf(*graph));
    // The horizon is rounded down, so the last step of the width before is still there.
    EXPECT_EQ(graph->Stats().edges, pattern.edges.size() + (width > 0 ? batches.back().size() : 0));
  }

  Report(fmt::format("inserting {} edges, with no window", pattern.edges.size()),
         plain.Describe("ns an edge"));
  Report("the same into a full window, from which as many expire", sliding.Describe("ns an edge"));
  ReportRatio("speed against no window, in process", plain.median() / sliding.median());
  Report("times",
         fmt::format("{:.1f} bytes an edge", 1e6 * (megabytes[0] - untimed_megabytes) / edges));
  Report("the graph after 1, 3, 10 and 30 widths",
         fmt::format("{:.1f}, {:.1f}, {:.1f} and {:.1f} MB", megabytes[0], megabytes[2],
                     megabytes[9], megabytes[29]));
  Report("a size query's p99",
         fmt::format("{:.2f} ms, or {:.2f}x that with no window", queries_sliding.Quantile(0.99),
                     queries_sliding.Quantile(0.99) / queries_plain.Quantile(0.99)));
  MeasureThroughDaemons(pattern, settings.runs);
}

}  // namespace twohop::bench
