#include <gmock/gmock.h>

#include "tests/support/shapes.h"
#include "tests/support/split_graph.h"
#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

constexpr WalkParameters kPoorWalk{.first_damping = 0, .width = 1};

EdgeBatch Setting(const std::optional<WalkParameters>& walk) {
  EdgeBatch batch;
  EXPECT_OK(batch.SetWalk(walk));
  return batch;
}

double RecallOf(const Graph& graph, const TextEdges& to_come) {
  const auto hits = std::ranges::count_if(to_come, [&](const TextEdge& edge) {
    const std::array<std::string_view, 1> user = {edge.first};
    const RecommendAnswers lists = graph.Recommend(user, {.n = 20}).value();
    return std::ranges::count(lists.answers[0].vertices, edge.second, &Recommendation::id) > 0;
  });
  return static_cast<double>(hits) / static_cast<double>(to_come.size());
}

TEST(Tune, FindsParametersThatPredictEdgesThatItNeverSaw) {
  TextEdges edges = Niches(900, 1);
  std::ranges::sort(edges);
  edges.erase(std::ranges::unique(edges).begin(), edges.end());
  std::ranges::shuffle(edges, std::mt19937_64(1));
  const TextEdges to_come(edges.end() - 1000, edges.end());
  edges.resize(edges.size() - to_come.size());
  const auto graph = NewGraph({});
  Load(*graph, edges);
  ASSERT_OK(graph->Apply(Setting(kPoorWalk)));
  const double before = RecallOf(*graph, to_come);

  const Tuning tuning = graph->Tune("user:").value();
  EXPECT_TRUE(tuning.improved);
  EXPECT_GT(tuning.recall_after, 2 * tuning.recall_popular);
  EXPECT_EQ(graph->Stats().walk, kPoorWalk);
  ASSERT_OK(graph->Apply(Setting(tuning.walk)));
  EXPECT_GT(RecallOf(*graph, to_come), before + 0.05);
  EXPECT_NEAR(RecallOf(*graph, to_come), tuning.recall_after, 0.1);

  const Tuning again = graph->Tune("user:").value();
  EXPECT_FALSE(again.improved);
  EXPECT_EQ(again.walk, tuning.walk);
  EXPECT_EQ(again.recall_before, again.recall_after);
}

// In a tree, only a hidden edge itself could lead to its far end.
TEST(Tune, NoHiddenEdgeIsWalked) {
  TextEdges tree;
  for (int i = 1; i < 2000; ++i) tree.emplace_back(std::to_string((i - 1) / 5), std::to_string(i));
  for (const bool directed : {false, true}) {
    const auto graph = NewGraph({.directed = directed});
    Load(*graph, tree);
    const Tuning tuning = graph->Tune().value();
    EXPECT_EQ(tuning.recall_before, 0);
    EXPECT_FALSE(tuning.improved);
    EXPECT_TRUE(
        Fails(graph->Tune("19"), absl::StatusCode::kFailedPrecondition, "with that prefix"));
  }
}

TEST(Tune, GraphPartitionsGiveWhatOneGraphDoes) {
  const auto whole = NewGraph({});
  SplitGraph split({}, 3);
  for (const EdgeBatch& batch : {BatchOf(Niches(90, 2)), Setting(kPoorWalk)}) {
    ASSERT_OK(whole->Apply(batch));
    split.Apply(batch);
  }
  const auto all_of = [](const Graph& graph) {
    const Tuning tuning = graph.Tune("user:").value();
    const std::array<std::string_view, 3> ids = {"user:1", "user:new", "item:30"};
    const std::array<std::string_view, 4> some = {"item:new", "item:21", "item:60", "item:150"};
    return std::tuple(tuning.walk, tuning.recall_after, tuning.recall_popular,
                      graph.Recommend(ids, {.n = 300, .fill = true})->answers,
                      graph.Recommend(ids, {.candidates = some})->answers,
                      graph.RecommendForBasket({some}, {.n = 300, .fill = true})->answer,
                      graph.RecommendForBasket({some})->unknown);
  };
  EXPECT_EQ(all_of(*split.parts[1]), all_of(*whole));
}

}  // namespace
}  // namespace twohop
