#include <string>

#include "tests/client/reader/reading.h"

namespace twohop {
namespace {

class CompressionTest : public testing::TestWithParam<const char*> {};
INSTANTIATE_TEST_SUITE_P(Formats, CompressionTest, testing::Values("gzip", "bzip2", "xz", "zstd"));

TEST_P(CompressionTest, IsToldByContent) {
  const Reading reading = ReadBytes(Compressed(GetParam(), Repeated("1 2\n", 50'000)));
  ASSERT_TRUE(GivesQuietly(reading, IdPairs(50'000, {"1", "2"})));
  EXPECT_THAT(reading.summary->description, testing::StartsWith(GetParam()));
}

TEST_P(CompressionTest, JoinedStreamsAreAllRead) {
  const std::string bytes = Compressed(GetParam(), "1 2\n") + Compressed(GetParam(), "3 4\n");
  EXPECT_TRUE(Gives(ReadBytes(bytes), {{"1", "2"}, {"3", "4"}}));
}

TEST_P(CompressionTest, EmptyContentHoldsNoEdges) {
  EXPECT_TRUE(Gives(ReadBytes(Compressed(GetParam(), "")), {}, "holds no edges"));
}

TEST_P(CompressionTest, EveryTruncationIsAnError) {
  const std::string bytes = Compressed(GetParam(), Repeated("10 20\n30 40\n", 20'000));
  for (size_t size = 10; size < bytes.size(); size += size + 30 < bytes.size() ? 7 : 1) {
    EXPECT_TRUE(Refuses(ReadBytes(bytes.substr(0, size), {.skip_bad_lines = true}), "truncated"))
        << size;
  }
}

TEST_P(CompressionTest, MayHoldUtf16) {
  EXPECT_TRUE(Gives(ReadBytes(Compressed(GetParam(), Utf16(u"\uFEFF1 é\n"))), {{"1", "é"}}));
}

TEST(BytesTest, WrongGzipChecksumIsAnError) {
  std::string bytes = Compressed("gzip", "1 2\n");
  bytes[bytes.size() - 8] ^= 1;
  EXPECT_TRUE(Refuses(ReadBytes(bytes), "damaged"));
}

TEST(BytesTest, ZerosAfterGzipArePaddingButTextIsNot) {
  EXPECT_TRUE(Gives(ReadBytes(Compressed("gzip", "1 2\n") + std::string(9, '\0')), {{"1", "2"}}));
  EXPECT_TRUE(Refuses(ReadBytes(Compressed("gzip", "1 2\n") + "3 4\n"), "damaged"));
}

TEST(BytesTest, DoubleCompressionIsNamed) {
  EXPECT_TRUE(Refuses(ReadBytes(Compressed("gzip", Compressed("xz", "1 2\n"))), "twice"));
}

TEST(BytesTest, TextThatStartsLikeAMagicNumberIsText) {
  EXPECT_TRUE(Gives(ReadBytes("BZh9 1\n"), {{"BZh9", "1"}}));
  EXPECT_TRUE(Gives(ReadBytes("PAR1 PAR2\n"), {{"PAR1", "PAR2"}}));
}

TEST(BytesTest, EveryLineEndGivesTheSameEdges) {
  for (const char* text : {"1 2\n3 4\n", "1 2\r\n3 4\r\n", "1 2\r3 4\r", "1 2\r\r\n3 4"}) {
    EXPECT_TRUE(GivesQuietly(ReadBytes(text), {{"1", "2"}, {"3", "4"}})) << text;
  }
}

TEST(BytesTest, CrlfCountsAsOneLineEndWhereverTheChunksEnd) {
  // Five bytes a line put a chunk's end at every place in a line.
  EXPECT_TRUE(Refuses(ReadBytes(Repeated("1 2\r\n", 70'000) + "3\r\n"), "edges:70001: "));
}

TEST(BytesTest, UnicodeEncodingsGiveTheSameIds) {
  const std::u16string text = u"from\tto\r\nZoë\t😀\r\n";
  for (const std::string& bytes : {std::string("\uFEFFfrom\tto\r\nZoë\t😀\r\n"),
                                   Utf16(u'\uFEFF' + text), Utf16(u'\uFEFF' + text, true)}) {
    EXPECT_TRUE(GivesQuietly(ReadBytes(bytes), {{"Zoë", "😀"}}));
  }
}

TEST(BytesTest, Utf16CharactersSurviveChunkEnds) {
  const std::string bytes = Utf16(u"\uFEFF") + Repeated(Utf16(u"1 😀\n"), 40'000);
  EXPECT_TRUE(Gives(ReadBytes(bytes), IdPairs(40'000, {"1", "😀"})));
}

TEST(BytesTest, BrokenUtf16IsAnError) {
  EXPECT_TRUE(Refuses(ReadBytes(Utf16(u"\uFEFF1 2\n3 4") + "5"), "edges:2: the text is cut short"));
  EXPECT_TRUE(
      Refuses(ReadBytes(Utf16(u"\uFEFF1 2\n\xD800 4\n")), "edges:2: the text is cut short"));
}

TEST(BytesTest, CommentsMayBeInAnyEncoding) {
  EXPECT_TRUE(Gives(ReadBytes("# \xCC\xEE\xF1\xEA\n1 é\n"), {{"1", "é"}}));
}

TEST(BytesTest, BinaryFormatsAreRefusedByName) {
  EXPECT_TRUE(Refuses(ReadBytes("\xD0\xCF\x11\xE0 2\n"), "an xls workbook"));
  EXPECT_TRUE(Refuses(ReadBytes("PAR1\x15 2\n"), "Parquet, which is read through Python"));
  EXPECT_TRUE(Refuses(ReadBytes(Compressed("gzip", "PAR1\x15 2\n")), "extract it first"));
  EXPECT_TRUE(
      Refuses(ReadBytes(std::string("ARROW1") + '\0'), "Arrow, which is read through Python"));
}

TEST(BytesTest, OtherEncodingsAreNeverGuessed) {
  for (const auto& [encoding, bytes, id] :
       {std::array<std::string, 3>{"windows-1252", "from,to\nx,Zo\xEB\x80", "Zoë€"},
        {"iso-8859-2", "from,to\nx,Pozna\xF1", "Poznań"},
        {"windows-1258", "from,to\nx,H\xE0", "Hà"},
        {"shift_jis", "from,to\nx,\x8E\x52", "山"},
        {"utf-16le", Utf16(u"from,to\nx,y"), "y"}}) {
    const Reading stopped = ReadBytes(bytes);
    EXPECT_TRUE(Refuses(stopped, "--encoding")) << encoding;
    EXPECT_THAT(stopped.edges, testing::IsEmpty());
    EXPECT_TRUE(GivesQuietly(ReadBytes(bytes, {.encoding = encoding}), {{"x", id}})) << encoding;
  }
  EXPECT_TRUE(Gives(ReadBytes("\uFEFF1,é", {.encoding = "latin1"}), {{"1", "é"}}));
  EXPECT_TRUE(Refuses(ReadBytes("1 2", {.encoding = "runes"}), "'runes' is unknown"));
}

TEST(BytesTest, StrayByteIsABadLineOnlyOnRequest) {
  const std::string text = Repeated("1,Zoë\n", 300) + "2,Zo\xEB\n3,x\n";
  EXPECT_TRUE(Refuses(ReadBytes(text), "edges:301: the text is not UTF-8"));
  EXPECT_THAT(ReadBytes(text).edges, testing::IsEmpty());
  EXPECT_EQ(ReadBytes(text, {.skip_bad_lines = true}).summary->bad_lines, 1);
}

TEST_P(CompressionTest, DamagedStartOfALaterStreamIsAnError) {
  std::string second = Compressed(GetParam(), "3 4\n");
  second[1] ^= 1;
  EXPECT_TRUE(Refuses(ReadBytes(Compressed(GetParam(), "1 2\n") + second), "damaged"));
}

}  // namespace
}  // namespace twohop
