#include <string>

#include "tests/client/reader/reading.h"

namespace twohop {
namespace {

TEST(HeadersTest, KnownNamesChooseTheColumnsWhereverTheyStand) {
  for (const std::string header :
       {"weight,target,source", "W,TO,From", "x,dst,src", "~id,~to,~from", "x,ToNodeId,FromNodeId",
        "x,target_id,source_id", ":TYPE,:END_ID,:START_ID", "x,Destination,Origin",
        R"("x", "Target ", "Source ")", ",target,source"}) {
    EXPECT_TRUE(GivesQuietly(ReadBytes(header + "\n0,b,a\n"), {{"a", "b"}})) << header;
  }
}

TEST(HeadersTest, NamesThatBelongTogetherChooseThemToo) {
  for (const std::string header : {"time,node2,node1", "date,Person2Id,Person1Id", "x,V2,V1",
                                   "x,dst_ip,src_ip", "x,child,parent"}) {
    EXPECT_TRUE(GivesQuietly(ReadBytes(header + "\n0,bob,ann\n"), {{"ann", "bob"}})) << header;
  }
}

TEST(HeadersTest, IdsArePreferredToOtherColumnsOfTheSameEnd) {
  EXPECT_TRUE(
      Gives(ReadBytes("source_name,source_id,target_name,target_id\na,1,b,2\n"), {{"1", "2"}}));
  EXPECT_TRUE(Gives(ReadBytes("src_port,dst_port,src_ip,dst_ip\n1,2,a,b\n"), {{"a", "b"}}));
}

TEST(HeadersTest, IndexColumnsOfPandasAndRAreSkipped) {
  for (const char* text :
       {",x,y\n0,7,8\n1,8,9\n", ",0,1\n0,7,8\n1,8,9\n", "Unnamed: 0,x,y\n0,7,8\n1,8,9\n",
        "\"from\" \"to\"\n\"1\" 7 8\n\"2\" 8 9\n"}) {
    EXPECT_TRUE(Gives(ReadBytes(text), {{"7", "8"}, {"8", "9"}})) << text;
  }
}

TEST(HeadersTest, NamesInALastCommentChooseTheColumns) {
  EXPECT_TRUE(GivesQuietly(ReadBytes("# time src dst\n9 1 2\n"), {{"1", "2"}}));
  EXPECT_TRUE(GivesQuietly(ReadBytes("#t,x,y\n9,1,2\n", WithColumns("y", "x")), {{"2", "1"}}));
}

TEST(HeadersTest, TitlesAboveTheHeaderAreSkippedWithANotice) {
  for (const std::string title : {"Flights from Oslo to Rome\n", "Report,\n,\n", "Made by,Ann\n\n",
                                  "Exported,today,noon\n", "Sales; all of them\n"}) {
    EXPECT_TRUE(Gives(ReadBytes(title + "source,target\na,b\n"), {{"a", "b"}}, "edges:1: skipped"))
        << title;
  }
}

TEST(HeadersTest, TitleAboveBareEdgesIsSkippedWithANotice) {
  EXPECT_TRUE(Gives(ReadBytes("Report,\n,\n1,2\n"), {{"1", "2"}}, "skipped the title"));
  EXPECT_TRUE(Gives(ReadBytes("My karate club\n1 2\n"), {{"1", "2"}}, "skipped the title"));
}

TEST(HeadersTest, HeaderBelowPossibleEdgesNeedsAnOption) {
  const char* text = "a,b\nfrom,to\nc,d\n";
  EXPECT_TRUE(Refuses(ReadBytes(text), "edges:2: 'from,to' looks like a header"));
  EXPECT_TRUE(Gives(ReadBytes(text, {.header = true}), {{"c", "d"}}));
  EXPECT_TRUE(Gives(ReadBytes(text, {.header = false}), {{"a", "b"}, {"from", "to"}, {"c", "d"}}));
}

TEST(HeadersTest, DashesUnderTheHeaderAreNoEdge) {
  EXPECT_TRUE(Gives(ReadBytes("| from | to |\n|---|:--|\n| a | b |\n"), {{"a", "b"}}, "dashes"));
  EXPECT_TRUE(Gives(ReadBytes("from\tto\n-\t-\n1\t2\n"), {{"1", "2"}}, "dashes"));
}

TEST(HeadersTest, HeaderRepeatedByJoiningFilesIsSkipped) {
  EXPECT_TRUE(Gives(ReadBytes("\uFEFFfrom,to\na,b\n\uFEFFfrom,to\nc,d\n"), {{"a", "b"}, {"c", "d"}},
                    "edges:3: skipped a repeat"));
}

TEST(HeadersTest, WordsOverNumbersAreAHeaderWithANotice) {
  EXPECT_TRUE(Gives(ReadBytes("desde,hasta\n1,2\n"), {{"1", "2"}}, "--no-header"));
  EXPECT_TRUE(Gives(ReadBytes("user,film,rating\nann,Up,5\n"), {{"ann", "Up"}}));
}

TEST(HeadersTest, BadLineDoesNotTurnAHeaderIntoAnEdge) {
  EXPECT_TRUE(Gives(ReadBytes("x y\n1 2\nbad\n", {.skip_bad_lines = true}), {{"1", "2"}}));
}

TEST(HeadersTest, TwoNamesThatEndInIdAreAHeader) {
  EXPECT_TRUE(Gives(ReadBytes("user_id,item_id\nu1,i1\n"), {{"u1", "i1"}}));
  EXPECT_TRUE(Gives(ReadBytes("user_id,item_id\n"), {}));
}

TEST(HeadersTest, WordsOverOtherWordsNeedAnOption) {
  const char* text = "desde,hasta\nLima,Quito\n";
  EXPECT_TRUE(Refuses(ReadBytes(text), "pass --header if it names the columns, or --no-header"));
  EXPECT_TRUE(Refuses(ReadBytes("0,1\nLima,Quito\n"), "pass --header"));
  EXPECT_TRUE(GivesQuietly(ReadBytes(text, {.header = true}), {{"Lima", "Quito"}}));
  EXPECT_TRUE(
      GivesQuietly(ReadBytes(text, {.header = false}), {{"desde", "hasta"}, {"Lima", "Quito"}}));
}

TEST(HeadersTest, IdsThatLookLikeNamesAreEdgesAmongTheirKind) {
  EXPECT_TRUE(
      Gives(ReadBytes("node1 node2\nnode3 node4\n"), {{"node1", "node2"}, {"node3", "node4"}}));
  EXPECT_TRUE(Gives(ReadBytes("u v\nw x\n"), {{"u", "v"}, {"w", "x"}}));
  EXPECT_TRUE(
      Gives(ReadBytes("ann bob\nbob 1\nann 2\n"), {{"ann", "bob"}, {"bob", "1"}, {"ann", "2"}}));
}

TEST(HeadersTest, UnknownNamesOverManyColumnsNeedTheColumnsOption) {
  const char* text = "owner,share,asset\nAnn,100,Radio\n";
  EXPECT_TRUE(Refuses(ReadBytes(text), "pass --columns"));
  EXPECT_TRUE(Refuses(ReadBytes(text, {.header = true}), "pass --columns"));
  EXPECT_TRUE(Gives(ReadBytes(text, WithColumns("1", "3")), {{"Ann", "Radio"}}));
  EXPECT_TRUE(GivesQuietly(ReadBytes(text, WithColumns("ASSET", "owner")), {{"Radio", "Ann"}}));
}

TEST(HeadersTest, RowOfMergedCellsAboveLikelyNamesIsATitle) {
  EXPECT_TRUE(Gives(ReadBytes("Who,,Values,\nuserId,movieId,rating,time\n1,902,5,7\n2,901,3,8\n"),
                    {{"1", "902"}, {"2", "901"}}, "above the header on line 2"));
}

TEST(HeadersTest, TableWithOneEndIsRefused) {
  EXPECT_TRUE(Refuses(ReadBytes("target,weight\nann,1\nbob,2\n"), "pass --columns"));
  EXPECT_TRUE(Refuses(ReadBytes("Id,Label\n1,ann\n2,bob\n"), "pass --columns"));
}

TEST(HeadersTest, WrongColumnsAreExplained) {
  EXPECT_TRUE(Refuses(ReadBytes("x,y\n1,2\n", WithColumns("x", "z")), "the names are 'x', 'y'"));
  EXPECT_TRUE(Refuses(ReadBytes("1,2\n", WithColumns("1", "3")), "there are 2 columns"));
  EXPECT_TRUE(Refuses(ReadBytes("1,2\n", WithColumns("0", "1")), "counted from 1"));
  EXPECT_TRUE(Refuses(ReadBytes("1,2\n", WithColumns("2", "2")), "the same column twice"));
}

}  // namespace
}  // namespace twohop
