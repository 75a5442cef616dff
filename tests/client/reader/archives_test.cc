#include <string>
#include <tuple>
#include <utility>

#include "tests/client/reader/reading.h"

namespace twohop {
namespace {

class ArchiveTest : public testing::TestWithParam<const char*> {
 protected:
  static std::string Packed(const IdPairs& members) {
    const std::string format = GetParam();
    if (format == "zip" || format == "ustar") return Archived(GetParam(), members);
    return Compressed(GetParam(), Archived("ustar", members));
  }
};
INSTANTIATE_TEST_SUITE_P(Formats, ArchiveTest, testing::Values("zip", "ustar", "gzip", "zstd"));

TEST_P(ArchiveTest, OnlyEdgeFileIsReadFromAFileOrAPipe) {
  const std::string bytes = Packed({{"g/", ""},
                                    {"g/README.txt", "a b"},
                                    {"g/nodes.csv", "id,name\n1,a"},
                                    {"g/gprops.csv", "name,g"},
                                    {"g/out.g", Compressed("gzip", "1 2\n")},
                                    {"__MACOSX/g/._out.g", "x"}});
  EXPECT_TRUE(Gives(ReadBytes(bytes), {{"1", "2"}}, "read 'g/out.g'; pass --member"));
  EXPECT_TRUE(Gives(ReadPiped(bytes), {{"1", "2"}}));
  EXPECT_TRUE(Gives(
      ReadBytes(Packed({{"g.txt", "About it"}, {"g.gml", "graph [ edge [ source 1 target 2 ] ]"}})),
      {{"1", "2"}}));
}

TEST_P(ArchiveTest, SeveralAreListed) {
  const std::string bytes = Packed({{"d/edges.csv", "1,2"}, {"d/more.csv", "3,4"}});
  EXPECT_TRUE(Refuses(ReadBytes(bytes), "pass --member d/edges.csv, or --member d/more.csv"));
  for (const char* member : {"d/more.csv", "more.csv"}) {
    EXPECT_TRUE(GivesQuietly(ReadBytes(bytes, {.member = member}), {{"3", "4"}}));
  }
  EXPECT_TRUE(Refuses(ReadBytes(bytes, {.member = "x"}), "there is no file 'x'"));
}

TEST_P(ArchiveTest, TruncationIsFoundBeforeAnythingIsSent) {
  std::string text;
  for (int i = 0; i < 20'000; ++i) text += std::to_string(i * 7919 % 10'007) + " 2\n";
  const std::string bytes = Packed({{"a", text}});
  const Reading reading = ReadBytes(bytes.substr(0, bytes.size() / 2));
  EXPECT_TRUE(Refuses(reading, "truncated or damaged"));
  EXPECT_THAT(reading.edges, testing::IsEmpty());
}

TEST_P(ArchiveTest, ArchiveInsideIsRefused) {
  EXPECT_TRUE(
      Refuses(ReadBytes(Packed({{"a", Archived("zip", {{"b", "1 2"}})}})), "extract it first"));
}

TEST(ArchivesTest, ExpansionIsBounded) {
  const IdPairs members = {{"a", std::string(65 << 20, '\n')}};
  for (const std::string& bytes :
       {Archived("zip", members), Compressed("zstd", Archived("ustar", members))}) {
    EXPECT_TRUE(Refuses(ReadBytes(bytes), "200 times its size"));
  }
}

TEST(ArchivesTest, WrongChecksumIsAnError) {
  std::string bytes = Archived("zip", {{"a", "1 2\n"}});
  bytes[bytes.find("PK\1\2") + 16] ^= 1;
  bytes[bytes.find("PK\7\10") + 4] ^= 1;
  EXPECT_TRUE(Refuses(ReadBytes(bytes), "damaged"));
}

constexpr const char* kSheetRows = R"(
    <row r="2"><c r="B2" t="s"><v>0</v></c><c r="C2" t="s"><v>1</v></c><c r="E2" t="str"><v>seen</v></c></row>
    <row r="3"><c r="B3" t="s"><v>2</v></c><c r="C3" s="2"><v>1.2E3</v></c><c r="E3" s="1"><v>43629.5</v></c></row>
    <row r="7"><c r="B7" t="inlineStr"><is><t>007</t></is></c></row>)";

TEST(WorkbookTest, SheetIsReadAsATable) {
  const Reading reading =
      ReadBytes(Workbook({{"Sheet1", kSheetRows}, {"Sheet2", ""}}), {.time_use = TimeUse::kWindow});
  ASSERT_TRUE(Gives(reading, {{"Lee, \"A\"", "1200"}}, "edges:7: skipped: the target id is empty"));
  EXPECT_THAT(reading.details, testing::ElementsAre("1560427200000000"));
}

TEST(WorkbookTest, SheetIsChosenAsAMemberIs) {
  const std::string pair = "<row><c><v>1</v></c><c><v>2</v></c></row>";
  EXPECT_TRUE(
      Gives(ReadBytes(Workbook({{"Read me", pair}, {"Nodes", kSheetRows}, {"Links", pair}})),
            {{"1", "2"}}, "read 'Links'"));
  const std::string months = Workbook({{"May", kSheetRows}, {"June", pair}});
  EXPECT_TRUE(Refuses(ReadBytes(months), "pass --member May, or --member June"));
  EXPECT_TRUE(GivesQuietly(ReadBytes(months, {.member = "June"}), {{"1", "2"}}));
}

TEST(WorkbookTest, CellFarToTheRightDoesNotWidenTheTable) {
  const std::string row = "<row><c><v>1</v></c><c><v>2</v></c><c r='XFD1'><v>3</v></c></row>";
  EXPECT_TRUE(Gives(ReadBytes(Workbook({{"a", Repeated(row, 5000)}})), IdPairs(5000, {"1", "2"})));
  const std::string wide = "<row>" + Repeated("<c><v>1</v></c>", 999) + "<c><v>2</v></c></row>";
  EXPECT_TRUE(Gives(ReadBytes(Workbook({{"a", wide}}), WithColumns("1", "1000")), {{"1", "2"}}));
}

TEST(WorkbookTest, EverySheetCountsTowardsTheLimitOfExpansion) {
  const std::string blank(40 << 20, ' ');
  EXPECT_TRUE(Refuses(ReadBytes(Workbook({{"a", blank}, {"b", blank}})), "200 times"));
}

TEST(WorkbookTest, ImpossibleReferencesAreRefused) {
  EXPECT_TRUE(Refuses(ReadBytes(Workbook({{"a", "<row><c t='s'><v>3</v></c></row>"}})), "damaged"));
}

TEST(WorkbookTest, NumberThatASheetRoundsIsNoId) {
  const Reading reading = ReadBytes(Sheet("from,to\n5,6\n1.111222233334445E+18,7"));
  EXPECT_TRUE(Refuses(reading, "edges:3: 'from' holds a number of over 15 digits"));
  EXPECT_THAT(reading.edges, testing::IsEmpty());
}

TEST(WorkbookTest, DateIsJoinedToItsTimeOfDayInAnyBuiltInFormat) {
  const std::string rows = R"(
      <row><c t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="str"><v>date</v></c><c t="str"><v>time</v></c></row>
      <row><c><v>1</v></c><c><v>2</v></c><c s="3"><v>43629</v></c><c s="4"><v>0.25</v></c></row>)";
  EXPECT_THAT(ReadBytes(Workbook({{"a", rows}}), {.time_use = TimeUse::kWindow}).details,
              testing::ElementsAre("1560405600000000"));
}

TEST(WorkbookTest, EscapesAreUndone) {
  EXPECT_TRUE(Gives(ReadBytes(Sheet("from,to\nelk_x000D_,a_x005F_x0020_b_x0020_c")),
                    {{"elk", "a_x0020_b c"}}));
}

TEST(WorkbookTest, BandAboveTheHeaderIsATitle) {
  EXPECT_TRUE(Gives(
      ReadBytes(Sheet(
          ",,Style,,Notes\nVertex 1,Vertex 2,Hue,Size,Text\nelk,yak,red,2,x\nyak,ox,red,2,y")),
      {{"elk", "yak"}, {"yak", "ox"}}));
}

TEST(ArchivesTest, LaterCopyInATarArchiveWins) {
  const std::string bytes = Archived("ustar", {{"e.csv", "1,2"}, {"e.csv", "3,4"}});
  EXPECT_TRUE(Gives(ReadBytes(bytes), {{"3", "4"}}));
  EXPECT_TRUE(Gives(ReadBytes(bytes, {.member = "e.csv"}), {{"3", "4"}}));
}

}  // namespace
}  // namespace twohop
