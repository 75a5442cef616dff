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
  for (const std::string& bytes :
       {std::string("\uFEFFfrom\tto\r\nZoë\t😀\r\n"), Utf16(u'\uFEFF' + text),
        Utf16(u'\uFEFF' + text, true), Utf16(text), Utf16(text, true)}) {
    EXPECT_TRUE(GivesQuietly(ReadBytes(bytes), {{"Zoë", "😀"}}));
  }
}

TEST(BytesTest, Utf16CharactersSurviveChunkEnds) {
  const std::string bytes = Utf16(u"\uFEFF") + Repeated(Utf16(u"1 😀\n"), 40'000);
  EXPECT_TRUE(Gives(ReadBytes(bytes), IdPairs(40'000, {"1", "😀"})));
}

TEST(BytesTest, BrokenUtf16IsAnError) {
  EXPECT_TRUE(Refuses(ReadBytes(Utf16(u"\uFEFF1 2\n3 4") + "5"), "edges:2: the UTF-16LE text"));
  EXPECT_TRUE(Refuses(ReadBytes(Utf16(u"\uFEFF1 2\n\xD800 4\n")), "edges:2: the UTF-16LE text"));
}

TEST(BytesTest, Windows1252IsDecodedWithANotice) {
  EXPECT_TRUE(Gives(ReadBytes("from,to\nZo\xEB,\x80 5\n"), {{"Zoë", "€ 5"}}, "Windows-1252"));
}

TEST(BytesTest, OtherCodePagesAreRefused) {
  EXPECT_TRUE(Refuses(ReadBytes("from,to\n\xCC\xEE\xF1\xEA\xE2\xE0,x\n"), "2: the encoding is"));
}

TEST(BytesTest, StrayByteInUtf8IsRefused) {
  EXPECT_TRUE(Refuses(ReadBytes("Zoë,1\nZo\xEB,2\n"), "edges:2: this line is not valid UTF-8"));
  EXPECT_TRUE(Refuses(ReadBytes("Zoë,Zo\xEB\n"), "edges:1: the encoding is"));
}

TEST(BytesTest, CommentsMayBeInAnyEncoding) {
  EXPECT_TRUE(Gives(ReadBytes("# \xCC\xEE\xF1\xEA\n1 é\n"), {{"1", "é"}}));
}

TEST(BytesTest, BinaryFormatsAreRefusedByName) {
  EXPECT_TRUE(Refuses(ReadBytes("\xD0\xCF\x11\xE0 2\n"), "an xls workbook"));
  EXPECT_TRUE(Refuses(ReadBytes("PAR1\x15 2\n"), "Parquet is read through Python"));
  EXPECT_TRUE(Refuses(ReadBytes(Compressed("gzip", "PAR1\x15 2\n")), "decompress it first"));
  EXPECT_TRUE(Refuses(ReadBytes(std::string("ARROW1") + '\0'), "Arrow is read through Python"));
}

}  // namespace
}  // namespace twohop
