#include <set>
#include <thread>

#include <gmock/gmock.h>

#include "tests/support/feature_model.h"
#include "tests/support/shapes.h"

namespace twohop {
namespace {

constexpr Stamp kLater{.arrival = kStartOfEvents + 100'000};

// It settles now and then, which must make no difference.
FeatureRows EnrichInBatches(Graph& graph, std::span<const Change> changes, size_t batch_size,
                            const EnrichOptions& options) {
  FeatureRows rows;
  for (size_t i = 0; i < changes.size(); i += batch_size) {
    const auto batch = changes.subspan(i, std::min(batch_size, changes.size() - i));
    AppendRows(graph.Enrich(BatchOf(batch), options, {kLater}).value(), rows);
    if (i % 700 == 0) graph.Settle();
  }
  return rows;
}

// The seed chooses the direction, the mode, and whether there is a window.
class Enriching : public testing::TestWithParam<int> {};

INSTANTIATE_TEST_SUITE_P(Seeds, Enriching, testing::Range(0, 12));

TEST_P(Enriching, EqualsAskingAndThenInsertingInBatchesOfAnySize) {
  const int seed = GetParam();
  GraphOptions options{
      .directed = seed % 3 > 0, .registers = 64, .seed = static_cast<uint64_t>(seed)};
  if (seed % 3 == 2) options.sketch_direction = Direction::kIn;
  const Window window{seed % 2 == 0 ? 1000U : 0U, 40, Window::Clock::kEvent};
  const Mode mode = std::array{Mode::kSketch, Mode::kSketch, Mode::kAuto, Mode::kExact}[seed / 3];
  const Changes stream = MessyEvents(900, mode == Mode::kSketch ? 10'000 : 4000, seed);
  const FeatureRows wanted = FeatureModel(options, window, mode).Enrich(stream);
  for (const size_t batch_size : {1, 37, 10'000}) {
    options.shards = 1 + static_cast<int>(batch_size % 3);
    const auto graph = NewGraph(options);
    ASSERT_OK(graph->Apply({}, {.window = window}));
    EXPECT_TRUE(SameRows(
        EnrichInBatches(*graph, stream, batch_size, {FeatureModel::kFeatures, mode}), wanted))
        << "in batches of " << batch_size;
  }
}

TEST(Features, OfASmallGraphAreThoseFoundByHand) {
  const auto graph = NewGraph({});
  const Changes stream = {{Change::kTag, "d", "bad", 20},  {Change::kInsert, "a", "b", 10},
                          {Change::kInsert, "b", "c", 11}, {Change::kInsert, "a", "c", 12},
                          {Change::kInsert, "c", "d", 13}, {Change::kInsert, "a", "b", 20},
                          {Change::kInsert, "a", "e", 21}};
  const FeatureTable table =
      *graph->Enrich(BatchOf(stream), {{"default", "triangles", "near", "tagged:bad"}});
  EXPECT_THAT(table.columns,
              testing::ElementsAre(FeatureColumn{"source_degree", true, {0, 1, 1, 2, 2, 2}},
                                   FeatureColumn{"target_degree", true, {0, 0, 1, 0, 2, 0}},
                                   FeatureColumn{"source_size", true, {0, 2, 3, 3, 4, 4}},
                                   FeatureColumn{"target_size", true, {0, 0, 3, 0, 4, 0}},
                                   FeatureColumn{"adjacent", true, {0, 0, 0, 0, 1, 0}},
                                   FeatureColumn{"common", true, {0, 0, 1, 0, 1, 0}},
                                   FeatureColumn{"jaccard", false, {0, 0, 1, 0, 1, 0}},
                                   FeatureColumn{"source_triangles", true, {0, 0, 0, 1, 1, 1}},
                                   FeatureColumn{"target_triangles", true, {0, 0, 0, 0, 1, 0}},
                                   FeatureColumn{"source_near", true, {0, 0, 1, 0, 2, 0}},
                                   FeatureColumn{"target_near", true, {0, 0, 1, 0, 2, 0}},
                                   FeatureColumn{"source_tagged_bad", true, {0, 0, 0, 0, 0, 1}},
                                   FeatureColumn{"target_tagged_bad", true, {0, 0, 0, 0, 0, 0}}));
  EXPECT_EQ(table.estimated_rows, 0);
}

// The triangles and the near neighbours of each row's source.
FeatureRows CountsByBruteForce(bool directed, const TextEdges& edges) {
  std::map<std::string, std::set<std::string>> ahead;
  std::map<std::string, std::set<std::string>> around;
  FeatureRows rows;
  for (const auto& [u, v] : edges) {
    FeatureRow& row = rows.emplace_back(FeatureRow{{"source_triangles", 0}, {"source_near", 0}});
    for (const std::string& a : around[u]) {
      for (const std::string& b : around[a])
        row["source_triangles"] += around[u].contains(b) ? 0.5 : 0;
    }
    for (const std::string& x : ahead[u]) {
      const auto leads_to_x = [&](const std::string& y) { return y == x || ahead[y].contains(x); };
      row["source_near"] += leads_to_x(v) || std::ranges::any_of(ahead[v], leads_to_x) ? 1 : 0;
    }
    if (u == v) continue;
    ahead[u].insert(v);
    if (!directed) ahead[v].insert(u);
    around[u].insert(v);
    around[v].insert(u);
  }
  return rows;
}

TEST(Features, CountTrianglesAndNearNeighboursExactlyOrSayThatTheyEstimate) {
  for (const bool directed : {false, true}) {
    const TextEdges edges = MessyStream(900, 5000, 5);
    const FeatureRows truth = CountsByBruteForce(directed, edges);
    for (const Mode mode : {Mode::kExact, Mode::kAuto, Mode::kSketch}) {
      const auto enrich = [&](int shards, size_t batch_size) {
        return EnrichInBatches(*NewGraph({.directed = directed, .shards = shards}),
                               InsertionsOf(edges), batch_size,
                               {{"triangles", "near", "exact"}, mode});
      };
      const FeatureRows rows = enrich(1, 10'000);
      EXPECT_TRUE(SameRows(enrich(3, 50), rows));
      for (const char* name : {"source_triangles", "source_near"}) {
        double estimated = 0;
        double error = 0;
        for (size_t i = 0; i < rows.size(); ++i) {
          if (rows[i].at("exact") == 1) {
            ASSERT_EQ(rows[i].at(name), truth[i].at(name)) << name << " of row " << i;
          } else {
            estimated += truth[i].at(name);
            error += std::abs(rows[i].at(name) - truth[i].at(name));
          }
        }
        EXPECT_EQ(estimated > 0, mode == Mode::kSketch) << name;
        EXPECT_LE(error, 0.3 * estimated) << name;
      }
    }
  }
}

TEST(Features, OfLargeHubsAreTheSettledOnesAfterABulkLoadAndInMidStream) {
  TextEdges edges = Stars(1, 70'000);
  for (int i = 0; i < 20'000; ++i) edges.emplace_back("other", std::to_string(2 * i));
  Changes stream;
  for (int i = 0; i < 300; ++i) {
    stream.push_back({Change::kInsert, std::to_string(2 * i), "far" + std::to_string(i)});
    stream.push_back({Change::kInsert, "hub0", i % 2 == 0 ? "other" : "far0"});
  }
  const auto loaded = NewGraph({});
  Load(*loaded, InsertionsOf(edges), 4096, kInBulk);
  const FeatureRows rows = EnrichInBatches(*loaded, stream, 10'000, {{"default", "exact"}});
  const auto settled = NewGraph({});
  Load(*settled, edges);
  FeatureRows wanted;
  for (const Change& change : stream) {
    settled->Settle();
    AppendRows(*settled->Enrich(BatchOf({&change, 1}), {{"default", "exact"}}), wanted);
  }
  EXPECT_TRUE(SameRows(rows, wanted));
  EXPECT_NEAR(rows[1].at("common"), 20'000, 3000);
  EXPECT_EQ(rows[1].at("exact"), 0);
}

TEST(Features, AfterALongPauseSeeOnlyWhatCameSince) {
  const auto graph = NewGraph({});
  ASSERT_OK(graph->Apply({}, {.window = Window{100, 1, Window::Clock::kEvent}}));
  const Changes stream = {{Change::kInsert, "a", "b", 1000},
                          {Change::kInsert, "a", "c", 1001},
                          {Change::kInsert, "a", "d", 5000},
                          {Change::kInsert, "a", "d", 5001},
                          {Change::kInsert, "a", "b", 5002}};
  const FeatureTable table = *graph->Enrich(BatchOf(stream), {{"size"}, Mode::kSketch}, {kLater});
  EXPECT_THAT(table.columns[0].values, testing::ElementsAre(0, 2, 0, 2, 2));
}

TEST(Features, AreNotChangedByQueriesThatRunMeanwhile) {
  const Changes stream = MessyEvents(500, 4000, 1);
  const FeatureRows alone = EnrichInBatches(*NewGraph({}), stream, 500, {});
  const auto graph = NewGraph({});
  const std::jthread asking([&](const std::stop_token& stop) {
    while (!stop.stop_requested()) EXPECT_OK(graph->Top(3));
  });
  EXPECT_TRUE(SameRows(EnrichInBatches(*graph, stream, 500, {}), alone));
}

TEST(Features, AreRefusedByNameBeforeAnythingChanges) {
  using enum absl::StatusCode;
  const EdgeBatch batch = BatchOf(Clique(20));
  const auto graph = NewGraph({});
  EXPECT_TRUE(Fails(graph->Enrich(batch, {{"degre"}}), kInvalidArgument, "no feature 'degre'"));
  EXPECT_TRUE(Fails(graph->Enrich(batch, {{"tagged:"}}), kInvalidArgument, "name is empty"));
  EXPECT_EQ(graph->Stats().edges, 0);
  EXPECT_TRUE(
      Fails(NewGraph({.partitions = 2})->Enrich(batch), kFailedPrecondition, "graph partitions"));
  EXPECT_TRUE(Fails(graph->Enrich(batch, {.mode = Mode::kExact, .max_exact_work = 100}), kAborted,
                    "the rows are in the graph"));
  EXPECT_EQ(graph->Stats().edges, 190);
}

}  // namespace
}  // namespace twohop
