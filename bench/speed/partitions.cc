// Compares 4 and 16 graph partitions with one daemon. They and the broker share this machine.

#include <list>
#include <random>

#include "bench/experiments.h"
#include "bench/measuring.h"
#include "bench/speed/process_usage.h"
#include "tests/kafka/test_topic.h"

namespace twohop::bench {
namespace {

// Daemons that together hold the graph, and what it cost each to read the topic and settle.
struct Group {
  // They start one at a time, and have one shard, so that no CPU time goes to waiting.
  Group(const TestTopic& topic, int partitions, const Arguments& settings) {
    for (const Arguments& own : partitions > 1 ? PartitionFlags(partitions, partitions)
                                               : std::vector<Arguments>{{"--in-memory"}}) {
      const RunningDaemon& daemon = daemons.emplace_back(topic.With(Joined(own, settings)));
      cpu_seconds.Add(CpuSecondsOf(daemon.process()));
      megabytes.Add(PeakBytesOf(daemon.process()) / 1e6);
      graph_megabytes.Add(daemon.Metrics().at(R"(twohop_shard_bytes{shard="0"})") / 1e6);
    }
    // Until the last had started, the first could not connect to it.
    EXPECT_TRUE(Eventually([&] { return daemons.front().NewClient().Stats().ok(); }));
  }

  void ReportAgainst(const Group& single) const {
    const auto report = [&](const char* what, Samples Group::* costs, const char* unit) {
      const double largest = (this->*costs).Quantile(1);
      const double one = (single.*costs).Quantile(1);
      Report(fmt::format("the largest of {} partitions: {}", daemons.size(), what),
             fmt::format("{:.4g} {} against {:.4g}, {:.2f}x", largest, unit, one, largest / one));
    };
    report("graph", &Group::graph_megabytes, "MB");
    report("peak memory", &Group::megabytes, "MB");
    report("CPU time", &Group::cpu_seconds, "s");
  }

  std::list<RunningDaemon> daemons;
  Samples cpu_seconds, megabytes, graph_megabytes;
};

// Times ask(client, run) on both in turn. With `alike`, their answers must be the same.
void CompareCalls(const std::string& what, int runs, const Client& one, const Client& split,
                  const auto& ask, bool alike = true) {
  std::array<Samples, 2> milliseconds;
  for (int run = 0; run < runs; ++run) {
    std::array<std::string, 2> answers;
    for (const size_t i : {0, 1}) {
      decltype(ask(one, run)) response;
      milliseconds[i].Add(1e3 * SecondsFor([&] { response = ask(i == 0 ? one : split, run); }));
      ASSERT_OK(response);
      answers[i] = response->SerializeAsString();
    }
    EXPECT_TRUE(!alike || answers[0] == answers[1]) << what;
  }
  Report(what, fmt::format("{:.3g} ms against {:.3g}, {:.2f}x", milliseconds[1].median(),
                           milliseconds[0].median(),
                           milliseconds[1].median() / milliseconds[0].median()));
}

void CompareQueries(const Workload& workload, int runs, const Client& one, const Client& split) {
  const auto drawn = [&](size_t count, int run) {
    std::mt19937_64 random(run);
    Arguments ids(count);
    for (std::string& id : ids) id = std::to_string(random() % workload.vertices);
    return ids;
  };
  std::vector<Arguments> batches(size_t{20} * runs);
  for (int run = 0; run < 20 * runs; ++run) batches[run] = drawn(1000, run);
  Arguments central;
  for (const RankedVertex& vertex : RankingOf(one.Top(1000).value())) central.push_back(vertex.id);

  CompareCalls("sketch size of 1,000 random vertices", 20 * runs, one, split,
               [&](const Client& to, int run) { return to.Size(batches[run], v1::MODE_SKETCH); });
  CompareCalls("sketch size of the 1,000 most central", 5 * runs, one, split,
               [&](const Client& to, int /*run*/) { return to.Size(central, v1::MODE_SKETCH); });
  CompareCalls("sketch size of one vertex", 100 * runs, one, split,
               [&](const Client& to, int run) { return to.Size(drawn(1, run), v1::MODE_SKETCH); });
  CompareCalls("size of 1,000 random vertices, in mode auto", runs, one, split,
               [&](const Client& to, int run) { return to.Size(batches[run]); });
  CompareCalls(
      "recommend for one vertex", 20 * runs, one, split,
      [&](const Client& to, int run) {
        v1::RecommendRequest request;
        request.add_vertices(drawn(1, run).front());
        return to.Recommend(request);
      },
      /*alike=*/false);
  CompareCalls(
      "similar to one vertex", 5 * runs, one, split,
      [&](const Client& to, int run) {
        v1::SimilarRequest request;
        request.set_vertex(drawn(1, run).front());
        return to.Similar(request);
      },
      /*alike=*/false);
  CompareCalls(
      "top 100", runs, one, split, [&](const Client& to, int /*run*/) { return to.Top(100); },
      /*alike=*/false);
}

void CompareRankings(int partitions, const Client& one, const Client& split) {
  const std::vector<RankedVertex> expected = RankingOf(one.Top(100).value());
  const v1::TopResponse top = split.Top(100).value();
  const auto held = std::ranges::count_if(
      RankingOf(top), [&](const RankedVertex& v) { return std::ranges::count(expected, v) > 0; });
  Report(fmt::format("one daemon's top 100 in that of {} partitions", partitions),
         fmt::format("{}, {}", held, top.candidates_cut_off() ? "not proven" : "proven"));
}

}  // namespace

void MeasurePartitions(const Workload& workload, const Settings& settings) {
  const TempDir temp;
  const std::string file = temp.Write("edges", workload.AsText(/*with_counts=*/false));
  const Arguments flags = {workload.directed ? "--directed" : "--directed=false",
                           "--registers=" + std::to_string(settings.registers), "--shards=1",
                           "--metrics-top=0"};
  const TestTopic topic(1);
  EXPECT_EQ(RunningDaemon(topic.With(Joined(flags, {"--in-memory"})))
                .Cli({"ingest", "--no-settle", file})
                .code,
            0);

  const Group single(topic, 1, flags);
  const Client one = single.daemons.front().NewClient();
  for (const int partitions : {4, 16}) {
    const Group group(topic, partitions, flags);
    const Client split = group.daemons.front().NewClient();
    EXPECT_EQ(split.Stats()->edges(), workload.edges.size());
    group.ReportAgainst(single);
    CompareRankings(partitions, one, split);
    if (partitions == 4) CompareQueries(workload, settings.runs, one, split);
  }
}

}  // namespace twohop::bench
