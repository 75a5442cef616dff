#include <string>
#include <tuple>
#include <utility>

#include "tests/client/reader/reading.h"

namespace twohop {
namespace {

using testing::ElementsAre;

TEST(ActionsTest, ColumnOfChangeWordsIsObeyedInOrder) {
  for (const char* text :
       {"Action,from,to\ninsert,a,b\nDELETE,a,b\n,a,b\n", "from,to,op\na,b,c\na,b,d\na,b,u\n",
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

TEST(ActionsTest, ColumnWithOtherWordsIsAnAttributeHoweverLateTheyCome) {
  for (const size_t rows : {1, 300}) {
    const std::string text = "from,to,action\n" + Repeated("a,b,delete\n", rows) + "a,b,view\n";
    const Reading reading = ReadBytes(text);
    ASSERT_TRUE(Gives(reading, IdPairs(rows + 1, {"a", "b"}), "inserted like the rest"));
    EXPECT_THAT(reading.details, testing::Each(""));
  }
}

TEST(ActionsTest, LateOtherWordInAPipeIsAnErrorOnceRowsHaveDeleted) {
  const auto piped = [](const char* first) {
    return ReadPiped("from,to,op\n" + Repeated(first, 300) + "a,b,view\na,b,delete\n");
  };
  EXPECT_TRUE(Refuses(piped("a,b,delete\n"), ":302: 'op' holds 'view'"));
  EXPECT_EQ(piped("a,b,add\n").details, std::vector<std::string>(302));
}

TEST(ActionsTest, RowMayDeleteAVertex) {
  const Reading reading = ReadBytes(R"({"action": "delete_vertex", "vertex": "a"}
                                       {"source": "a", "target": "b"})");
  ASSERT_TRUE(Gives(reading, {{"a", "a"}, {"a", "b"}}));
  EXPECT_THAT(reading.details, ElementsAre("delete_vertex", ""));
}

TEST(ActionsTest, DeletionGetsThePrefixesAndBothDirections) {
  const Reading reading = ReadBytes("Source,Target,Type,op\n1,2,Undirected,d\n",
                                    {.prefixes = {{"u", "f"}}, .directed = true});
  ASSERT_TRUE(Gives(reading, {{"u1", "f2"}, {"f2", "u1"}}));
  EXPECT_THAT(reading.details, ElementsAre("delete", "delete"));
}

TEST(ActionsTest, ChangeWordsUnderAnotherNameGiveANotice) {
  EXPECT_TRUE(Gives(ReadBytes("from,to,event\na,b,add\na,b,delete\n"), IdPairs(2, {"a", "b"}),
                    "name it 'action'"));
}

}  // namespace
}  // namespace twohop
