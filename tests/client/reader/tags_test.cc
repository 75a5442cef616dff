// Files of tags, which are read as edges from each id to the tag's name.

#include <gmock/gmock.h>

#include "tests/client/reader/reading.h"

namespace twohop {
namespace {

ReadOptions Tagging(std::string name = "bad") {
  return {.time_use = TimeUse::kWindow, .tag = std::move(name)};
}

TEST(TagsTest, IdsAndTimesAreReadHoweverTheFileIsSaved) {
  for (const char* bytes : {
           "a:1,1704067200\nb:2,1704153600\n",
           "a:1 2024-01-01\nb:2 2024-01-02\n",
           "account\tflagged\r\na:1\t2024-01-01 00:00\r\n\r\nb:2\t2024-01-02 00:00\r\n",
           "Known fraud\n\nid;date\na:1;1 Jan 2024\nb:2;2 Jan 2024\n",
           ",id,time,reason\n0,a:1,2024-01-01,stolen\n1,b:2,2024-01-02,mule\n",
           "time,id\n1704067200,a:1\n1704153600,b:2\n",
           "vertex,tag,time\na:1,bad,1704067200\nb:2,bad,1704153600\n",
           "{\"id\":\"a:1\",\"time\":1704067200}\n{\"id\":\"b:2\",\"time\":1704153600}\n",
       }) {
    const Reading reading = ReadBytes(bytes, Tagging());
    EXPECT_TRUE(Gives(reading, {{"a:1", "bad"}, {"b:2", "bad"}})) << bytes;
    EXPECT_THAT(reading.details, testing::ElementsAre("1704067200000000", "1704153600000000"))
        << bytes;
  }
}

TEST(TagsTest, AListHasAnIdOnEachLine) {
  EXPECT_TRUE(GivesQuietly(ReadBytes("Lee, Ann\nAgent 007\n7\n", Tagging()),
                           {{"Lee, Ann", "bad"}, {"Agent 007", "bad"}, {"7", "bad"}}));
  EXPECT_TRUE(GivesQuietly(ReadPiped("1700000001\n1700000002\n", Tagging()),
                           {{"1700000001", "bad"}, {"1700000002", "bad"}}));
  EXPECT_TRUE(Gives(ReadBytes("account_id\n7\n", Tagging()), {{"7", "bad"}}, "as a header"));
}

TEST(TagsTest, EmptyCellsDoNotMakeATableAList) {
  EXPECT_TRUE(Gives(ReadBytes("known,account,note\n2024-01-02,007,\n", Tagging()), {{"007", "bad"}},
                    "as each tag's time"));
  EXPECT_TRUE(GivesQuietly(ReadBytes("a,\nb,\n", Tagging()), {{"a", "bad"}, {"b", "bad"}}));
}

TEST(TagsTest, AHeaderAloneHoldsNoTags) {
  EXPECT_TRUE(Gives(ReadBytes("account,reported\n", Tagging()), {}));
}

TEST(TagsTest, AColumnNamesTheTags) {
  const std::string bytes = "vertex,tag,time\n1,7,1704067200\nb,new,1704067200\n";
  EXPECT_TRUE(Gives(ReadBytes(bytes, Tagging("")), {{"1", "7"}, {"b", "new"}}));
}

TEST(TagsTest, AFileThatCouldBeReadInSeveralWaysStops) {
  for (const auto& [bytes, cause] : {
           std::pair("account,is_fraud\n1,0\n2,1\n", "no column is known to hold the tags' times"),
           {"account,reason\n1,\n2,mule\n", "no column is known to hold the tags' times"},
           {"reason,reported,account\nmule,2024-01-01,7\n", "--id-column 3"},
           {"case,account,time\n1,7,2024-01-01\n2,8,2024-01-02\n", "--id-column 2"},
           {"a:1,03/04/2024\nb:2,05/04/2024\n", "day or the month first"},
           {",2024-01-01\n,2024-01-02\n", "no column holds ids"},
           {"id,time\na,2024-01-01\nb,2099-01-01\n", "more than a day after now"},
       }) {
    EXPECT_THAT(ReadBytes(bytes, Tagging()).summary.status().message(), testing::HasSubstr(cause));
  }
  EXPECT_THAT(ReadBytes("a,2024-01-01\n", Tagging("")).summary.status().message(),
              testing::HasSubstr("no column is named 'tag'"));
}

}  // namespace
}  // namespace twohop
