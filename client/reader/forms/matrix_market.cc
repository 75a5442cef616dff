#include <algorithm>

#include <fmt/core.h>

#include "client/reader/forms/forms.h"

namespace twohop {
namespace {

// Network Repository writes the banner with one '%'.
bool IsBanner(std::string_view line) {
  const size_t start = line.find_first_not_of("% \t");
  return start != 0 && start != std::string_view::npos &&
         LowerAscii(line.substr(start)).starts_with("matrixmarket");
}

}  // namespace

bool IsMatrixMarket(const Sample& sample) {
  return std::ranges::any_of(sample.preamble(), IsBanner, &SavedLine::text);
}

absl::StatusOr<std::string> ReadMatrixMarket(LineReader& lines, EdgeOutput& out) {
  TWOHOP_TRY(out.DeclareNoColumns("Matrix Market"));
  std::string banner;
  Line line;
  for (; lines.Next(line) && IsBlankOrComment(line.text); line.text = {}) {
    if (banner.empty() && IsBanner(line.text)) banner = LowerAscii(line.text);
  }
  const auto says = [&](const char* word) { return banner.find(word) != std::string::npos; };
  if (!says("coordinate"))
    return out.Error(1, "this is a dense Matrix Market array; save it in coordinate form");
  Words words;
  SplitWords(line.text, kBlanks, words);
  const uint64_t size_line = line.number;
  if (words.size() != 3 || !std::ranges::all_of(words, IsDigits))
    return out.Error(size_line, "expected the matrix's size line: rows, columns and entries");
  const auto number = [&](size_t i) {
    return i < words.size() ? ParseCount(words[i]).value_or(0) : 0;
  };
  const auto [rows, columns, declared] = std::array{number(0), number(1), number(2)};
  if (rows != columns) {
    out.DeclareIdSpaces(size_line, "row", "column");
  } else {
    const bool is_symmetric = says("symmetric") || says("hermitian");
    out.DeclareDirection(is_symmetric ? Direction::kSymmetric : Direction::kDirected);
  }
  uint64_t entries = 0;
  while (lines.Next(line)) {
    if (IsBlankOrComment(line.text)) continue;
    SplitWords(line.text, kBlanks, words);
    ++entries;
    TWOHOP_TRY(
        number(0) - 1 < rows && number(1) - 1 < columns
            ? out.Edge(line.number, words[0], words[1])
            : out.BadLine(line.number,
                          fmt::format("expected a row from 1 to {} and a column from 1 to {}", rows,
                                      columns)));
  }
  if (entries != declared) TWOHOP_TRY(out.WrongCount(size_line, declared, entries));
  return "Matrix Market";
}

}  // namespace twohop
