#include <string>
#include <tuple>

#include "tests/client/reader/reading.h"

namespace twohop {
namespace {

TEST(TablesTest, EverySeparatorIsDetected) {
  for (const char* text :
       {"1 2\n3 4\n", "1\t2\n3\t4\n", "1,2\n3,4\n", "1;2\n3;4\n", "1|2\n3|4\n", "  1   2 \n 3 4\n",
        "1\t2\n3 4\n", "1 , 2\n3 , 4\n", "1,2,\n3,4,\n", "1 2\t\n3 4\t\n"}) {
    EXPECT_TRUE(GivesQuietly(ReadBytes(text), {{"1", "2"}, {"3", "4"}})) << text;
  }
}

TEST(TablesTest, SeparatorsAmongTheValuesDoNotSplitIds) {
  for (const char* text : {"1 2 0,5\n3 4 1,5\n", "1;2;0,5\n3;4;1,5\n", "1 2\t0.5\n3 4\t1\n",
                           "1 2 {'a': 1, 'b': 2}\n3 4 {}\n", "1 2 # a, b\n3 4 # c, d\n"}) {
    EXPECT_TRUE(Gives(ReadBytes(text), {{"1", "2"}, {"3", "4"}})) << text;
  }
}

TEST(TablesTest, IdsMayHoldSpacesAndOtherSeparators) {
  EXPECT_TRUE(Gives(ReadBytes("New York,Los Angeles\n"), {{"New York", "Los Angeles"}}));
  EXPECT_TRUE(Gives(ReadBytes("Lee, A\tKim, B\n"), {{"Lee, A", "Kim, B"}}));
  EXPECT_TRUE(Gives(ReadBytes("\"New York\" \"a,b\"\n"), {{"New York", "a,b"}}));
  EXPECT_TRUE(
      Gives(ReadBytes("New York\t5\nSan Jose\t6\n"), {{"New York", "5"}, {"San Jose", "6"}}));
}

TEST(TablesTest, LoneNameInATabSeparatedTableIsNotSplitAtItsSpace) {
  EXPECT_TRUE(Refuses(ReadBytes("Oslo\tRome\nNew York\n", {.header = false}),
                      "edges:2: expected 2 columns"));
  EXPECT_TRUE(Gives(ReadBytes("Oslo\tRome\nNew York\t\n", {.header = false}), {{"Oslo", "Rome"}},
                    "edges:2: skipped: the target id is empty"));
}

TEST(TablesTest, TwoPossibleSeparatorsGiveANotice) {
  EXPECT_TRUE(Gives(ReadBytes("Lee, A;Kim, B\n"), {{"Lee, A", "Kim, B"}}, "sep=,"));
}

TEST(TablesTest, SepLineSettlesTheSeparator) {
  EXPECT_TRUE(Gives(ReadBytes("sep=,\r\na;b,c;d\r\n"), {{"a;b", "c;d"}}));
  EXPECT_TRUE(GivesQuietly(ReadBytes("sep=:\nfrom:to\na:b\n"), {{"a", "b"}}));
}

TEST(TablesTest, LateSpacesInATabSeparatedListOfIntegersStillSplit) {
  IdPairs edges(200, {"1", "2"});
  edges.emplace_back("3", "4");
  EXPECT_TRUE(GivesQuietly(ReadBytes(Repeated("1\t2\n", 200) + "3 4\n"), edges));
}

TEST(TablesTest, RowsAmongIntegerRowsAreReadAsTheyWouldBeAlone) {
  const std::string integers = Repeated("1,2,3\r\n", 200);
  for (const auto& [row, source, target] :
       {std::tuple("007,12345678901234567890,-0.5\n", "007", "12345678901234567890"),
        {"12:,/3,4\n", "12:", "/3"},
        {"5é,6,7\n", "5é", "6"},
        {"5,6.0,7\r", "5", "6.0"},
        {"5, 6,\n", "5", "6"},
        {"5,\"6\r\n7,8,9\n\",1\n", "5", "6\r\n7,8,9\n"}}) {
    IdPairs edges(401, {"1", "2"});
    edges[200] = {source, target};
    EXPECT_TRUE(Gives(ReadBytes(std::string(integers).append(row).append(integers)), edges)) << row;
  }
  EXPECT_TRUE(Gives(ReadBytes(integers + "5,,6\n"), IdPairs(200, {"1", "2"}),
                    "edges:201: skipped: the target id is empty"));
}

TEST(TablesTest, TimesAmongIntegerRowsAreReadAsTheyWouldBeAlone) {
  const std::string rows = Repeated("1,2,1700000000\n", 200);
  const auto read = [&](const std::string& time) {
    return ReadBytes("from,to,time\n" + rows + "3,4," + time + "\n" + rows,
                     {.time_use = TimeUse::kWindow});
  };
  for (const auto& [time, microseconds] : IdPairs{{"1700000001", "1700000001000000"},
                                                  {"01700000001", "1700000001000000"},
                                                  {"1700000001.5", "1700000001500000"},
                                                  {"1700000001250", "1700000001250000"}}) {
    std::vector<std::string> expected(401, "1700000000000000");
    expected[200] = microseconds;
    EXPECT_EQ(read(time).details, expected) << time;
  }
  EXPECT_TRUE(Refuses(read("-1700000001"), "before 1970"));
  EXPECT_TRUE(Refuses(read("9700000001"), "more than a day after now"));
}

TEST(TablesTest, QuotedTextIsKeptExactly) {
  EXPECT_TRUE(GivesQuietly(ReadBytes("from,to\n \" a,\"\"b\"\" \" ,\"c\r\n\n# d\re\"\n"),
                           {{" a,\"b\" ", "c\r\n\n# d\re"}}));
}

TEST(TablesTest, QuoteInsideABareIdIsText) {
  EXPECT_TRUE(GivesQuietly(ReadBytes("from,to\n5\" disk,b\n"), {{"5\" disk", "b"}}));
}

TEST(TablesTest, PaddingAroundABareIdIsDropped) {
  EXPECT_TRUE(GivesQuietly(ReadBytes("from,to\n a b\t,\u00A0c\u00A0\n"), {{"a b", "c"}}));
}

TEST(TablesTest, CommentsAndEmptyRowsAreSkipped) {
  EXPECT_TRUE(
      GivesQuietly(ReadBytes("```csv\n# a\n% b\n// c\n\n1,2\n,\n  \n# d, e\n3,4\n,,\n```\n"),
                   {{"1", "2"}, {"3", "4"}}));
}

TEST(TablesTest, PreambleMayBeLongerThanTheSample) {
  EXPECT_TRUE(
      GivesQuietly(ReadBytes(Repeated("# note\n", 50'000) + "to,from\na,b\n"), {{"b", "a"}}));
}

TEST(TablesTest, HashtagUnderAHeaderIsAnId) {
  EXPECT_TRUE(Gives(ReadBytes("from,to\n#rust,#cpp\n"), {{"#rust", "#cpp"}}, "as edges"));
  EXPECT_TRUE(Gives(ReadBytes("from,to\n#1,#2\n"), {{"#1", "#2"}}, "as edges"));
}

TEST(TablesTest, CommentThatCouldBeAnEdgeGivesANotice) {
  EXPECT_TRUE(Gives(ReadBytes("#rust #cpp\n1 2\n"), {{"1", "2"}}, "as comments"));
  EXPECT_TRUE(Gives(ReadBytes("from,to\n#3,4\n1,2\n"), {{"1", "2"}}, "as comments"));
}

TEST(TablesTest, OptionalWeightGivesANotice) {
  EXPECT_TRUE(Gives(ReadBytes("1 2\n3 4 0.5\n"), {{"1", "2"}, {"3", "4"}}, "found 3"));
}

TEST(TablesTest, UnquotedSeparatorInAnIdIsRefused) {
  EXPECT_TRUE(Refuses(ReadBytes("from,to\nLee, A,Kim\n"), "edges:2: expected 2 columns, found 3"));
  EXPECT_TRUE(Refuses(ReadBytes("from,to,\nLee, A,Kim,\n"), "edges:2: expected 2 columns"));
  EXPECT_TRUE(Refuses(ReadBytes("Oslo Rome\nNew York Rome\n"), "pass --columns 1,2"));
}

TEST(TablesTest, ColumnsOptionAcceptsWideRows) {
  EXPECT_TRUE(Gives(ReadBytes("from,to\na,b,note\n", WithColumns("1", "2")), {{"a", "b"}}));
}

TEST(TablesTest, WordAmongIntegerIdsGivesANotice) {
  EXPECT_TRUE(Gives(ReadBytes("from,to\n1,2\n3,4\nTotal,6\n"),
                    {{"1", "2"}, {"3", "4"}, {"Total", "6"}}, "edges:4: read 'Total' as an id"));
}

TEST(TablesTest, FirstRowThatCountsTheEdgesGivesANotice) {
  EXPECT_THAT(ReadBytes("4 3\n1 2\n1 3\n1 4\n").notices, testing::HasSubstr("size of the graph"));
}

TEST(TablesTest, TuplesAreRefused) {
  EXPECT_TRUE(Refuses(ReadBytes("(0, 0) (0, 1) {}\n"), "tuples"));
}

TEST(TablesTest, DoubleColonSeparatesUnlessItIsInsideIds) {
  EXPECT_TRUE(
      Gives(ReadBytes("7::30::very good, really\n8::31::a:b\n"), {{"7", "30"}, {"8", "31"}}));
  EXPECT_TRUE(Gives(ReadBytes("to::from\na:1::b\n"), {{"b", "a:1"}}));
  EXPECT_TRUE(Gives(ReadBytes("fe80::1 fe80::2\n"), {{"fe80::1", "fe80::2"}}));
  EXPECT_TRUE(Gives(ReadBytes("a::b::c,d::e\n"), {{"a::b::c", "d::e"}}));
}

TEST(TablesTest, DescriptionSaysHowTheFileWasRead) {
  const Reading reading = ReadBytes(Compressed("gzip", "id;to;from\n1;a;b\n"));
  ASSERT_TRUE(Gives(reading, {{"b", "a"}}));
  EXPECT_EQ(reading.summary->description,
            "gzip, UTF-8, semicolon-separated, header, columns 3 and 2");
}

}  // namespace
}  // namespace twohop
