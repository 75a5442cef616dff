#include <algorithm>
#include <string>

#include "tests/client/reader/reading.h"
#include "tests/support/files.h"
#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

TEST(ErrorsTest, MessageNamesFileLineCauseAndOption) {
  const Reading reading = ReadBytes("1,2\n\n3\n4,5\n");
  EXPECT_TRUE(
      Refuses(reading, "edges:3: expected 2 columns, found 1; pass --skip-bad-lines to go on"));
  EXPECT_EQ(reading.edges, (IdPairs{{"1", "2"}}));
}

TEST(ErrorsTest, MissingFileIsNotFound) {
  const TempDir dir;
  EXPECT_TRUE(Fails(RecordingSink().Read(dir.path() / "absent").summary,
                    absl::StatusCode::kNotFound, "absent: cannot open"));
}

TEST(ErrorsTest, DirectoryIsRefused) {
  const TempDir dir;
  EXPECT_TRUE(Refuses(RecordingSink().Read(dir.path()), "directory"));
}

TEST(ErrorsTest, EmptyFileGivesANotice) { EXPECT_TRUE(Gives(ReadBytes(""), {}, "holds no edges")); }

TEST(ErrorsTest, SkippedLinesAreCountedAndTheFirstFewNamed) {
  const Reading reading = ReadBytes("from,to\n" + Repeated("a\n,b\n\"c\"d,e\n", 10) + "f,g\n",
                                    {.skip_bad_lines = true});
  ASSERT_TRUE(Gives(reading, {{"f", "g"}}, "edges:3: skipped: the source id is empty"));
  EXPECT_EQ(reading.summary->bad_lines, 30);
  EXPECT_EQ(std::ranges::count(reading.notices, '\n'), 6);
}

TEST(ErrorsTest, RowWithAMissingIdIsCountedAndNamed) {
  for (const char* text : {"n,from_key,to_key\n1,a,b\n2,b,\n3,b,c\n", R"(
           {"from": "a", "to": "b"}
           {"from": "b", "to": null}
           {"from": "b", "to": "c"})"}) {
    const Reading reading = ReadBytes(text);
    ASSERT_TRUE(
        Gives(reading, {{"a", "b"}, {"b", "c"}}, "edges:3: skipped: the target id is empty"));
    EXPECT_EQ(reading.summary->bad_lines, 1);
  }
}

TEST(ErrorsTest, UnclosedQuoteCostsOnlyItsOwnLine) {
  const char* text = "from,to\n\"a,b\nc,d\n\"e\",f\n";
  EXPECT_TRUE(Refuses(ReadBytes(text), "edges:2: a quote is never closed"));
  const Reading reading = ReadBytes(text, {.skip_bad_lines = true});
  ASSERT_TRUE(Gives(reading, {{"c", "d"}, {"e", "f"}}));
  EXPECT_EQ(reading.summary->bad_lines, 1);
}

TEST(ErrorsTest, LinesInsideQuotesAreCounted) {
  EXPECT_TRUE(Refuses(ReadBytes("from,to\n\"a\nb\",c\nd\n"), "edges:4: "));
}

TEST(ErrorsTest, IdsMayHave1024BytesWithTheirPrefix) {
  const std::string id(1024, 'x');
  EXPECT_TRUE(Gives(ReadBytes("1 " + id), {{"1", id}}));
  EXPECT_TRUE(Refuses(ReadBytes("1 x" + id), "longer than 1,024 bytes"));
  EXPECT_TRUE(Refuses(ReadBytes("1 " + id, {.prefixes = {{"a", "b"}}}), "longer than 1,024 bytes"));
}

TEST(ErrorsTest, EchoedInputIsCutBetweenCharacters) {
  EXPECT_TRUE(Refuses(ReadBytes("1 x" + Repeated("é", 9'000)), "'x" + Repeated("é", 29) + "...'"));
}

TEST(ErrorsTest, BareNulIsRefused) {
  EXPECT_TRUE(Refuses(ReadBytes(std::string("1 2\n3 4") + '\0'), "edges:2: a NUL byte"));
}

TEST(ErrorsTest, EndlessLineIsRefusedEvenWhenSkippingBadLines) {
  EXPECT_TRUE(Refuses(RecordingSink().Read("/dev/zero", {.skip_bad_lines = true}),
                      ":1: the line is longer than 1 MiB"));
}

TEST(ErrorsTest, SinkFailureIsReturnedUnchanged) {
  struct FailingSink : RecordingSink {
    absl::Status OnEdge(std::string_view /*source*/, std::string_view /*target*/) override {
      return absl::UnavailableError("gone");
    }
  };
  const TempDir dir;
  for (const char* text : {"1 2\n", "[1, 2]\n", "*Edges\n1 2\n"}) {
    EXPECT_EQ(
        FailingSink().Read(dir.Write("edges", text), {.skip_bad_lines = true}).summary.status(),
        absl::UnavailableError("gone"));
  }
}

}  // namespace
}  // namespace twohop
