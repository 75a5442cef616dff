#include "client/cli/output/csv_field.h"

#include <random>
#include <string>
#include <vector>

#include "tests/client/reader/reading.h"

namespace twohop {
namespace {

std::string AsField(std::string_view id) {
  std::string field;
  AppendCsvField(id, field);
  return field;
}

std::string AsCsv(const IdPairs& edges) {
  std::string text(kCsvHeader);
  for (const auto& [source, target] : edges) text += AsField(source) + ',' + AsField(target) + '\n';
  return text;
}

// Pieces of ids that mean something to some part of the reader.
std::vector<std::string> AwkwardPieces() {
  std::vector<std::string> pieces = {
      "source", "target", "from",   "to",     "\"",        ",",          ";",
      "|",      " ",      "\t",     "\r",     "\n",        "\r\n",       "#",
      "%",      "//",     "```",    "-",      "---",       "{",          "[",
      "(",      "\uFEFF", "\u00A0", "é",      "😀",        "0",          "1",
      "007",    "1.5",    "sep=;",  "\\",     "*Vertices", "graph [",    "\x1A",
      "\x7F",   "a",      "->",     "% bip ", "ustar",     "2024-01-02", "%%MatrixMarket"};
  pieces.emplace_back(1, '\0');
  return pieces;
}

TEST(CsvFieldTest, OrdinaryIdsStayBare) {
  for (const char* id : {"42", "-1", "Ann Lee", "Zoë", "a#b", "a;b"}) EXPECT_EQ(AsField(id), id);
}

TEST(CsvFieldTest, QuotesAreDoubled) { EXPECT_EQ(AsField("a\"b"), "\"a\"\"b\""); }

TEST(CsvFieldTest, EveryPairOfAwkwardIdsIsReadBackAsTheFirstRow) {
  for (const std::string& source : AwkwardPieces()) {
    for (const std::string& target : AwkwardPieces()) {
      const IdPairs edges = {{source, target}};
      ASSERT_TRUE(Gives(ReadBytes(AsCsv(edges)), edges)) << AsCsv(edges);
    }
  }
}

TEST(CsvFieldTest, RandomGraphsAreReadBackExactly) {
  const std::vector<std::string> pieces = AwkwardPieces();
  for (unsigned seed = 0; seed < 500; ++seed) {
    std::mt19937 random(seed);
    const auto random_id = [&] {
      std::string id;
      for (size_t n = 1 + random() % 4; n > 0; --n) id += pieces[random() % pieces.size()];
      return id;
    };
    IdPairs edges(1 + random() % (seed % 10 == 0 ? 300 : 6));
    for (auto& edge : edges) edge = {random_id(), random_id()};
    ASSERT_TRUE(Gives(ReadBytes(AsCsv(edges)), edges)) << "seed " << seed;
  }
}

TEST(CsvFieldTest, TableInsideAnIdDoesNotChangeTheLayout) {
  const IdPairs edges = {{"a", "\nfrom;to\n1;2\n3;4\n5;6\n"}};
  EXPECT_TRUE(GivesQuietly(ReadBytes(AsCsv(edges)), edges));
}

TEST(CsvFieldTest, LongestIdsAreReadBack) {
  for (const char filler : {'\n', '\r', '"', ' ', '\0', 'x'}) {
    const IdPairs edges(40, {std::string(1024, filler), std::string(1024, filler)});
    EXPECT_TRUE(Gives(ReadBytes(AsCsv(edges)), edges)) << int{filler};
  }
}

}  // namespace
}  // namespace twohop
