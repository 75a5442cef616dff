// A long query lets changes in, and a vertex that is added then may reuse the number of one that
// was deleted. These tests make the change from the query's own poll for cancellation, which runs
// while the query has let go of the graph.

#include <gmock/gmock.h>

#include "tests/support/changes.h"

namespace twohop {
namespace {

class DeletionsDuringAQuery : public testing::TestWithParam<Mode> {
 protected:
  static constexpr int kSpokes = 60'000;

  // "me" is joined to each "near" vertex, and each of those to one "far" vertex.
  void SetUp() override {
    TextEdges edges;
    for (int i = 0; i < kSpokes; ++i) {
      edges.emplace_back("me", Id("near", i));
      edges.emplace_back(Id("near", i), Id("far", i));
    }
    for (int i = 0; i < 3 * kSpokes; ++i) edges.emplace_back("elsewhere", Id("stranger", i));
    Load(*graph, edges);
    graph->Settle();
  }

  static std::string Id(const char* kind, int i) { return kind + std::to_string(i); }

  // Deletes every second vertex of a kind. Their successors are joined to "elsewhere".
  static Changes ReplaceHalf(const char* kind) {
    Changes changes;
    for (int i = 0; i < kSpokes; i += 2) changes.push_back({Change::kDeleteVertex, Id(kind, i)});
    for (int i = 0; i < kSpokes; i += 2) {
      changes.push_back({Change::kInsert, Id("successor", i), "elsewhere"});
    }
    return changes;
  }

  QueryOptions Making(Changes changes, Neighbourhood set) {
    const auto poll = [this, changes = std::move(changes)] {
      if (!std::exchange(changed, true)) Load(*graph, changes);
      return false;
    };
    return {.mode = GetParam(), .cancelled = poll, .set = set};
  }

  const std::unique_ptr<Graph> graph = NewGraph({.registers = 256, .top_capacity = 1});
  bool changed = false;
};

INSTANTIATE_TEST_SUITE_P(Modes, DeletionsDuringAQuery,
                         testing::Values(Mode::kSketch, Mode::kExact));

TEST_P(DeletionsDuringAQuery, SimilarListsNeitherDeletedCandidatesNorTheirSuccessors) {
  const SimilarAnswer answer =
      *graph->Similar("me", {.n = kSpokes}, Making(ReplaceHalf("far"), Neighbourhood::kB1));
  ASSERT_TRUE(changed);
  EXPECT_FALSE(answer.position.settled);
  EXPECT_EQ(answer.vertices.size(), kSpokes / 2);
  for (const SimilarVertex& vertex : answer.vertices) {
    ASSERT_THAT(vertex.id, testing::StartsWith("far"));
    ASSERT_EQ(std::stoi(vertex.id.substr(3)) % 2, 1) << vertex.id;
  }
}

TEST_P(DeletionsDuringAQuery, SimilarDoesNotWalkOnThroughTheSuccessorOfADeletedNeighbour) {
  const SimilarAnswer answer =
      *graph->Similar("me", {.n = kSpokes}, Making(ReplaceHalf("near"), Neighbourhood::kB1));
  ASSERT_TRUE(changed);
  EXPECT_GE(answer.vertices.size(), kSpokes / 2);
  for (const SimilarVertex& vertex : answer.vertices) {
    ASSERT_THAT(vertex.id, testing::StartsWith("far"));
  }
}

TEST_P(DeletionsDuringAQuery, SimilarReportsItsOwnVertexAsUnknownOnceThatIsDeleted) {
  const Changes changes = {{Change::kDeleteVertex, "me"}, {Change::kInsert, "heir", "far1"}};
  const SimilarAnswer answer = *graph->Similar("me", {}, Making(changes, Neighbourhood::kB1));
  ASSERT_TRUE(changed);
  EXPECT_FALSE(answer.known);
  EXPECT_THAT(answer.vertices, testing::IsEmpty());
}

TEST_P(DeletionsDuringAQuery, RecommendAndNeighboursListNeitherDeletedVerticesNorTheirSuccessors) {
  const QueryOptions options = Making(ReplaceHalf("far"), Neighbourhood::kL2);
  std::vector<std::string> ids;
  if (GetParam() == Mode::kExact) {
    const Members list = *graph->Neighbours("me", {}, options);
    for (const Member& member : list.members) ids.push_back(member.id);
  } else {
    const RecommendOptions all{
        .n = kSpokes, .method = RecommendMethod::kAdamicAdar, .budget = 1'000'000};
    const RecommendAnswers got =
        *graph->Recommend(std::array<std::string_view, 1>{"me"}, all, options);
    for (const Recommendation& one : got.answers[0].vertices) ids.push_back(one.id);
  }
  ASSERT_TRUE(changed);
  EXPECT_EQ(ids.size(), kSpokes / 2);
  EXPECT_THAT(ids, testing::Each(testing::StartsWith("far")));
}

// The seeds reach 2 * kSpokes + 1 vertices before the change, and kSpokes + 1 after it. A successor
// taken for a seed would add 3 * kSpokes strangers.
TEST_P(DeletionsDuringAQuery, ReachLiesBetweenThatOfAllTheSeedsAndThatOfTheSurvivors) {
  std::vector<std::string> seeds(kSpokes);
  for (int i = 0; i < kSpokes; ++i) seeds[i] = Id("far", i);
  const ReachAnswer answer =
      *graph->Reach(std::vector<std::string_view>(seeds.begin(), seeds.end()),
                    Making(ReplaceHalf("far"), Neighbourhood::kB2));
  ASSERT_TRUE(changed);
  EXPECT_FALSE(answer.position.settled);
  EXPECT_LE(answer.lower, 2 * kSpokes + 1);
  EXPECT_GE(answer.upper, kSpokes + 1);
}

}  // namespace
}  // namespace twohop
