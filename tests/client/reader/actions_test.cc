#include <string>
#include <tuple>
#include <utility>

#include "tests/client/reader/reading.h"

namespace twohop {
namespace {

using testing::ElementsAre;

TEST(ActionsTest, ColumnOfChangeWordsIsObeyedInOrder) {
  for (const char* text :
       {"Action,from,to\ninsert,a,b\nDELETE,a,b\n,a,b\n", "from,to,__op\na,b,c\na,b,d\na,b,u\n",
        "from,to,__deleted\na,b,false\na,b,true\na,b,false\n",
        R"({"from": "a", "to": "b"}
           {"from": "a", "to": "b", "__deleted": true}
           {"from": "a", "to": "b", "__deleted": null})",
        R"([{"from": "a", "to": "b", "op": "add"}, {"from": "a", "to": "b", "op": "remove "},
            {"from": "a", "to": "b"}])"}) {
    const Reading reading = ReadBytes(text);
    ASSERT_TRUE(Gives(reading, IdPairs(3, {"a", "b"}), "--ignore-actions")) << text;
    EXPECT_THAT(reading.details, ElementsAre("", "delete", "")) << text;
    EXPECT_EQ(reading.summary->deletions, 1);
    EXPECT_THAT(ReadBytes(text, {.ignore_actions = true}).details, ElementsAre("", "", ""));
  }
}

TEST(ActionsTest, KeyMayFirstAppearAfterTheSample) {
  const Reading reading = ReadBytes(Repeated("{\"src\": 1, \"dst\": 2}\n", 300) +
                                    R"({"src": 1, "dst": 2, "action": "delete"})");
  EXPECT_EQ(reading.details.back(), "delete");
}

TEST(ActionsTest, RowMayDeleteAVertex) {
  const Reading reading = ReadBytes(R"({"action": "delete_vertex", "vertex": "a"}
                                       {"source": "a", "target": "b"})");
  ASSERT_TRUE(Gives(reading, {{"a", "a"}, {"a", "b"}}));
  EXPECT_THAT(reading.details, ElementsAre("delete_vertex", ""));
}

TEST(ActionsTest, DeletionGetsThePrefixesAndBothDirections) {
  const Reading reading = ReadBytes("Source,Target,Type,op\n1,2,Undirected,del\n",
                                    {.prefixes = {{"u", "f"}}, .directed = true});
  ASSERT_TRUE(Gives(reading, {{"u1", "f2"}, {"f2", "u1"}}));
  EXPECT_THAT(reading.details, ElementsAre("delete", "delete"));
}

TEST(ActionsTest, DeletionBesideAnUnknownWordStopsHoweverLateEitherComes) {
  for (const auto& [first, last] : IdPairs{{"delete", "view"}, {"view", "delete"}}) {
    const std::string text =
        "from,to,op\n" + Repeated("a,b," + first + "\n", 300) + ("a,b," + last);
    const Reading file = ReadBytes(text);
    EXPECT_TRUE(Refuses(file, "edges:302: cannot tell if the column of actions deletes"));
    EXPECT_THAT(file.edges, testing::IsEmpty());
    EXPECT_TRUE(Refuses(ReadPiped(text), ":302: cannot tell"));
    EXPECT_EQ(ReadBytes(text, {.delete_on = {"delete"}}).summary->deletions,
              first == "view" ? 1 : 300);
  }
}

TEST(ActionsTest, OptionsThatCannotBeObeyedAreRefused) {
  const char* text = "from,to,gone\na,b,yes\n";
  EXPECT_TRUE(Refuses(ReadBytes(text, {.delete_on = {"yes"}}), "needs --action-column"));
  EXPECT_TRUE(Refuses(ReadBytes(text, {.action_column = "gone"}), "pass --delete-on yes"));
  EXPECT_TRUE(Refuses(ReadBytes(text, {.action_column = "went"}), "the names are 'from'"));
}

}  // namespace
}  // namespace twohop
