#include <gmock/gmock.h>

#include "tests/support/changes.h"
#include "tests/support/shapes.h"
#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

std::vector<std::string> IdsFound(const Graph& graph, std::string_view text,
                                  const FindOptions& find = {}, const QueryOptions& options = {}) {
  const FindAnswer found = graph.Find(text, find, options).value();
  std::vector<std::string> ids;
  std::ranges::transform(found.members, std::back_inserter(ids), &Member::id);
  return ids;
}

TEST(Find, PutsBetterMatchesFirstAndThenHigherDegrees) {
  const auto graph = NewGraph({.shards = 3});
  Load(*graph, TextEdges{{"Ostarka", "a"},
                         {"Ostarka", "b"},
                         {"Ostarka", "STARK"},
                         {"Starkey", "STARK"},
                         {"Iron Man/Tony Stark", "a"},
                         {"Iron Man/Tony Stark", "b"},
                         {"Arno Starkstark, Stark", "stark"}});
  EXPECT_THAT(IdsFound(*graph, "stark"),
              testing::ElementsAre("stark", "STARK", "Iron Man/Tony Stark",
                                   "Arno Starkstark, Stark", "Starkey", "Ostarka"));
  EXPECT_THAT(IdsFound(*graph, "n man/t"), testing::ElementsAre("Iron Man/Tony Stark"));
  EXPECT_THAT(IdsFound(*graph, "stark", {}, {.among = {"O"}}), testing::ElementsAre("Ostarka"));
  const FindAnswer one = graph->Find("Stark", {.n = 1}).value();
  EXPECT_THAT(one.members, testing::ElementsAre(Member{"STARK", 0, 2}));
  EXPECT_EQ(one.total, 6);
  EXPECT_TRUE(Fails(graph->Find(""), absl::StatusCode::kInvalidArgument, "empty"));
}

TEST(Find, IgnoresLetterCaseInAnyScript) {
  const auto graph = NewGraph({});
  Load(*graph, TextEdges{{"ÉMILE", "Straße 1"}, {"Москва", "ΟΔΟΣ"}});
  for (const auto& [text, id] : {std::pair("émi", "ÉMILE"),
                                 {"e\u0301mi", "ÉMILE"},
                                 {"STRASSE", "Straße 1"},
                                 {"моск", "Москва"},
                                 {"οδος", "ΟΔΟΣ"}}) {
    EXPECT_THAT(IdsFound(*graph, text), testing::ElementsAre(id));
  }
}

TEST(Find, CountsTheIdsThatAreLeftAfterDeletions) {
  const Changes stream = MessyChanges(3000, 20'000, 1);
  const auto graph = NewGraph({.shards = 2});
  Load(*graph, stream, 100);
  const Model model(false, Survivors(false, stream).AsEdges());
  for (const char* text : {"1", "27", "100"}) {
    const auto holds = [&](std::string_view id) { return id.find(text) != std::string_view::npos; };
    EXPECT_EQ(graph->Find(text)->total, std::ranges::count_if(model.Ids(), holds));
  }
}

TEST(Find, SaysThatItStoppedEarlyAndStillFindsTheWholeId) {
  const auto graph = NewGraph({});
  Load(*graph, Stars(1, 5000));
  const FindAnswer found = graph->Find("4999", {.budget = 100}).value();
  EXPECT_TRUE(found.stopped_early);
  EXPECT_THAT(found.members, testing::ElementsAre(Member{"4999", 0, 1}));
  EXPECT_FALSE(graph->Find("4999")->stopped_early);
}

}  // namespace
}  // namespace twohop
