#include <map>
#include <string>
#include <vector>

#include <absl/flags/flag.h>
#include <absl/flags/parse.h>
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "bench/experiments.h"
#include "common/status.h"
#include "common/text.h"

// NOLINTBEGIN: the macro's names and globals are Abseil's.
ABSL_FLAG(std::string, file, "", "");
ABSL_FLAG(bool, directed, false, "");
ABSL_FLAG(bool, bipartite, false, "");
ABSL_FLAG(double, scale, 1, "");
ABSL_FLAG(int, runs, 3, "");
ABSL_FLAG(int, registers, 512, "");
ABSL_FLAG(std::string, peer, "", "");
ABSL_FLAG(std::string, python, "python3", "");
ABSL_FLAG(std::string, out, "bench-results", "");
ABSL_FLAG(std::string, release_build, "", "");
ABSL_FLAG(bool, warm_memory, false, "");
ABSL_FLAG(std::string, act_as, "", "");
// NOLINTEND

namespace twohop::bench {
namespace {

constexpr std::string_view kUsage = R"(usage: scripts/bench [OPTION...] EXPERIMENT...

  ingest           ingest in process, against a peer program, and all shards against one
  daemon           ingest from a file, memory, snapshots, restart, and calls under load
  queries          queries by sketch against queries by search
  lists            listing 100,000 and 3M neighbours
  find             finding ids by a part, against listing them all
  tags             the time and the error of tagged sizes, paths, and ingest with tags
  enrich           features for the first and the last rows of a stream, and for one live event
  recommend        the time of a recommendation, against no budget and a smaller graph
  hits             how often recommendations name an edge of the last tenth of the stream
  memory           a daemon's resident memory after deleting nine tenths of the vertices
  deletions        deletions mixed into a stream, and at a hub
  window           a time window over ids that never return: speed, memory and queries
  watchers         ingest with a hundred clients watching the ranking
  snapshots        the rate and the longest wait of writes during a snapshot
  calls            small calls and Ask, against an empty gRPC server, Redis and the release
  reads            sizes during an ingest, and that ingest, against the release
  cores            recommendations for 2,000 vertices, on one core and on two
  peers            loads, inserts, sizes and Jaccard, against DuckDB, Ladybug, Raphtory and NetworKit
  python           tables, results and single inserts from Python, against a CSV and DuckDB
  features         enrich from Python, against Snap ML; --file takes a source, a target and a time
  split            recall, tune and a call's time, against ALS and the release; --file takes a training file
  wide             every call by gRPC, HTTP, the command line and Python, against the release
  kafka            ingest through a Kafka topic, against the local log
  partitions       4 and 16 graph partitions against one daemon
  release          ingest through the daemon, incremental, in bulk and of text ids, against the last release
  release-window   the same into a full window
  release-queries  queries, in mid-stream too, and writes during a search, against the last release
  shapes           ingest of a star, a clique and a sorted stream
  ties             a ring, a grid and a directed celebrity at two sizes, and deleting them
  scaling          ingest of ten times the generated graph
  variants         ingest with each SIMD target, with batches of one edge, and with phi = 0
  lines            the cache lines that an edge fetches, against the machine's rate
  networkit        the ranking, against NetworKit's dynamic top-k harmonic closeness
  paper            the paper's evaluation for each phi and k, as CSV and plots

  --file F         use this edge file instead of a generated power-law graph
  --directed       read that file as directed
  --bipartite      for `hits`: its rows are users and items, in no order of time
  --scale S        multiply the size of generated graphs; 1 is 9.2M edges
  --runs N         the number of repeats, or of seeds for `paper`; 3 by default
  --peer CMD       compare with this command instead of core/reference
  --registers N    the size of a sketch for `partitions`; 512 by default
  --warm_memory    for `daemon`, `release` and `reads`: touch and free memory before each ingest
  --out DIR        where `paper` and `peers` write; bench-results by default
)";

using Experiment = void (*)(const Workload&, const Settings&);

int RunExperiments(const std::vector<std::string>& names) {
  const std::map<std::string, Experiment> experiments = {
      {"ingest", MeasureIngest},
      {"daemon", MeasureDaemon},
      {"queries", MeasureQueries},
      {"lists", MeasureLists},
      {"find", MeasureFind},
      {"tags", MeasureTags},
      {"enrich", MeasureEnrich},
      {"recommend", MeasureRecommend},
      {"hits", MeasureHits},
      {"deletions", MeasureDeletions},
      {"memory", MeasureMemory},
      {"window", MeasureWindow},
      {"watchers", MeasureWatchers},
      {"snapshots", MeasureSnapshots},
      {"calls", MeasureCalls},
      {"reads", MeasureReadsBesideWrites},
      {"cores", MeasureCores},
      {"kafka", MeasureKafka},
      {"partitions", MeasurePartitions},
      {"shapes", MeasureShapes},
      {"ties", MeasureTies},
      {"scaling", MeasureScaling},
      {"variants", MeasureVariants},
      {"lines", MeasureCacheLines},
      {"networkit", MeasureNetworKit},
      {"paper", EvaluateAsThePaper},
      {"release", CompareIngestWithRelease},
      {"release-window", CompareWindowWithRelease},
      {"release-queries", CompareQueriesWithRelease}};
  const Settings settings{absl::GetFlag(FLAGS_runs),          absl::GetFlag(FLAGS_scale),
                          absl::GetFlag(FLAGS_peer),          absl::GetFlag(FLAGS_python),
                          absl::GetFlag(FLAGS_out),           absl::GetFlag(FLAGS_registers),
                          absl::GetFlag(FLAGS_release_build), absl::GetFlag(FLAGS_bipartite),
                          absl::GetFlag(FLAGS_warm_memory)};
  const bool known =
      std::ranges::all_of(names, [&](const auto& name) { return experiments.contains(name); });
  const bool sensible = settings.runs >= 1 && settings.scale >= 1e-4 && settings.scale <= 100;
  if (names.empty() || !known || !sensible) {
    fmt::print(stderr, "{}", kUsage);
    return 2;
  }

  const std::string file = absl::GetFlag(FLAGS_file);
  const absl::StatusOr<Workload> workload =
      file.empty() ? Workload::PowerLaw(settings.scale)
                   : Workload::FromFile(file, absl::GetFlag(FLAGS_directed));
  if (!workload.ok()) {
    fmt::print(stderr, "{}\n", Printable(MessageOf(workload.status())));
    return 1;
  }
  for (const std::string& name : names) {
    fmt::print("{}: {}, {} vertices, {} edges\n", name, workload->name, workload->vertices,
               workload->edges.size());
    experiments.at(name)(*workload, settings);
  }
  return 0;
}

int RunBench(int argc, char** argv) {
  const std::vector<char*> operands = absl::ParseCommandLine(argc, argv);
  const std::string role = absl::GetFlag(FLAGS_act_as);
  if (role.empty()) {
    if (const int code = RunExperiments({operands.begin() + 1, operands.end()}); code != 0)
      return code;
  } else if (role == "empty") {
    ActAsEmptyServer();
  } else {
    (role == "core" ? ActAsCore : ActAsBaseline)(absl::GetFlag(FLAGS_file),
                                                 absl::GetFlag(FLAGS_directed));
  }
  return testing::UnitTest::GetInstance()->Failed() ? 1 : 0;
}

}  // namespace
}  // namespace twohop::bench

// NOLINTNEXTLINE(bugprone-exception-escape): running out of memory ends the process.
int main(int argc, char** argv) { return twohop::bench::RunBench(argc, argv); }
