// Formulas that know nothing of changes, memory or partitions, and what the traversals do for them.

#include <set>

#include <gmock/gmock.h>

#include "core/traversal/answer_each.h"
#include "core/traversal/loops.h"
#include "core/traversal/search.h"
#include "tests/support/shapes.h"
#include "tests/support/split_graph.h"

namespace twohop {
namespace {

// Counts the paths of three hops, with one loop inside another.
uint64_t PathsOfThreeHops(Query& query, std::optional<Vertex> v) {
  uint64_t paths = 0;
  for (const Vertex a : EachNeighbour(query, *v)) {
    for (const Vertex b : EachNeighbour(query, a)) paths += query.Ahead(b).size();
  }
  return paths;
}

std::unique_ptr<Graph> StarWithLeaves(int leaves) {
  auto graph = NewGraph({});
  Load(*graph, Stars(1, leaves));
  return graph;
}

// Returns options that make these changes when the query first lets go of the graph to reserve.
QueryOptions ChangingOnReservation(Graph& graph, Changes changes) {
  return {.reserve_memory = [&graph, changes = std::move(changes)](uint64_t /*bytes*/) {
    Load(graph, changes);
    return absl::OkStatus();
  }};
}

void ReserveAMegabyte(Query& query) { List<char>(query).MakeRoom(1 << 20); }

TEST(Traversals, FetchWhatNestedLoopsMissInOneRoundForEachLevel) {
  SplitGraph split({}, 3);
  split.Apply(BatchOf(Ring(1000)));
  split.Apply(BatchOf(Clique(50, "c")));
  EXPECT_EQ(AnswerOne(*split.parts[0], std::string_view("c0"), {}, PathsOfThreeHops).value(),
            49 * 49 * 49);
  EXPECT_EQ(split.rounds.exchange(0), 2);
  EXPECT_EQ(AnswerOne(*split.parts[0], std::string_view("7"), {}, PathsOfThreeHops).value(), 8);
  EXPECT_EQ(split.rounds, 3);
}

TEST(Traversals, RefuseToAnswerFromWhatWasReadOutsideAStep) {
  SplitGraph split({}, 2);
  split.Apply(BatchOf(Ring(10)));
  const auto count = [](Query& query) { return query.view().VertexCount(); };
  EXPECT_TRUE(Fails(Query::Run<uint64_t>(*split.parts[0], {}, count), absl::StatusCode::kInternal,
                    "outside a step"));
}

TEST(Traversals, SkipNeighboursThatTheLoopsOwnBodyLetsBeDeleted) {
  const auto graph = StarWithLeaves(300);
  Changes changes;
  for (int i = 0; i < 300; i += 2) changes.push_back({Change::kDeleteVertex, std::to_string(i)});
  for (int i = 0; i < 150; ++i)
    changes.push_back({Change::kInsert, "new" + std::to_string(i), "x"});
  const auto after_the_first = [](Query& query, std::optional<Vertex> hub) {
    std::vector<std::string> ids;
    bool is_first = true;
    for (const Vertex x : EachNeighbour(query, *hub))
      std::exchange(is_first, false) ? ReserveAMegabyte(query) : ids.push_back(query.view().Id(x));
    return ids;
  };
  const std::vector<std::string> ids =
      AnswerOne(*graph, std::string_view("hub0"), ChangingOnReservation(*graph, changes),
                after_the_first)
          .value();
  EXPECT_GE(std::set(ids.begin(), ids.end()).size(), 149);
  EXPECT_THAT(ids, testing::Each(testing::MatchesRegex("[0-9]*[13579]")));
}

TEST(Traversals, AnswerAgainWithoutAVertexThatIsDeletedMeanwhile) {
  const auto graph = StarWithLeaves(3);
  const auto which_are_known = [](Query& query, std::optional<Vertex> u, std::optional<Vertex> v) {
    ReserveAMegabyte(query);
    return std::pair(u.has_value(), v.has_value());
  };
  const QueryOptions options = ChangingOnReservation(*graph, {{Change::kDeleteVertex, "2"}});
  EXPECT_EQ(AnswerOne(*graph, Graph::IdPair("1", "2"), options, which_are_known).value(),
            std::pair(true, false));
}

TEST(Traversals, LetNoChangeInWhileABriefSearchLives) {
  const auto graph = StarWithLeaves(3);
  const auto degrees = [](Query& query, std::optional<Vertex> hub) {
    std::optional<Search> search(std::in_place, query, *hub, SearchOptions{.brief = true});
    ReserveAMegabyte(query);
    const uint32_t during = query.Ahead(*hub).size();
    search.reset();
    ReserveAMegabyte(query);
    return std::pair(during, query.Ahead(*hub).size());
  };
  const QueryOptions options = ChangingOnReservation(*graph, {{Change::kDeleteVertex, "2"}});
  EXPECT_EQ(AnswerOne(*graph, std::string_view("hub0"), options, degrees).value(),
            std::pair(3U, 2U));
}

TEST(Traversals, StopGrowingAndLoopingOnceMemoryIsRefused) {
  const auto graph = StarWithLeaves(200'000);
  const auto full = [](uint64_t /*bytes*/) { return absl::ResourceExhaustedError("full"); };
  size_t turns = 0;
  size_t bytes = 0;
  const auto list_all = [&](Query& query, std::optional<Vertex> hub) {
    List<Vertex> list(query);
    for (const Vertex x : EachNeighbour(query, *hub)) {
      list.Add(x);
      ++turns;
    }
    return bytes = list.items().capacity() * sizeof(Vertex);
  };
  EXPECT_TRUE(Fails(AnswerOne(*graph, std::string_view("hub0"), {.reserve_memory = full}, list_all),
                    absl::StatusCode::kResourceExhausted, "full"));
  EXPECT_LT(bytes, 256 << 10);
  EXPECT_LT(turns, bytes / sizeof(Vertex) + 100);
}

}  // namespace
}  // namespace twohop
