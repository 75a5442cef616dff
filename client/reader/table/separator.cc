#include <algorithm>
#include <cstdint>
#include <tuple>
#include <vector>

#include <fmt/core.h>

#include "client/reader/table/layout.h"
#include "client/reader/table/row_splitter.h"

namespace twohop {
namespace {

// The less likely a character is inside an id, the earlier it comes.
constexpr std::string_view kDelimiters = "\t;|,";

// How well one delimiter explains the sample.
struct Fit {
  char separator = ' ';
  std::optional<uint64_t> header_line;  // Where the first row that it splits has known names.
  size_t split_rows = 0;
  size_t regular_rows = 0;  // Those with the usual number of cells.
  bool is_prose = true;     // A space always follows the delimiter, as in "Smith, J".
  size_t width = 0;

  // The earlier header wins: a later one may be text inside a quoted cell.
  auto Evidence() const {
    return std::tuple(UINT64_MAX - header_line.value_or(UINT64_MAX), split_rows, regular_rows);
  }
  auto Rank() const { return std::tuple(Evidence(), separator == '\t', !is_prose, width); }
};

Fit MeasureFit(std::span<const SavedLine> lines, char separator) {
  const std::vector<SampleRow> rows = SplitSample(lines, separator);
  Fit fit = {.separator = separator, .width = UsualWidth(rows)};
  for (const SampleRow& row : rows) {
    if (row.cells.size() < 2) continue;
    if (fit.split_rows++ == 0 && !CertainEnds(ParseNames(row.cells)).empty())
      fit.header_line = row.line;
    if (row.cells.size() == fit.width) ++fit.regular_rows;
    if (row.text.find(std::string{separator, ' '}) == std::string::npos) fit.is_prose = false;
  }
  return fit;
}

// Whether a row split at spaces is two ids and then values, with `delimiter` only among the
// values: "1 2 0,5" or "a b {'x': 1, 'y': 2}".
bool DelimiterFollowsIds(const SampleRow& words, char delimiter) {
  if (words.cells.size() < 3) return words.text.find('#') < words.text.find(delimiter);
  const size_t second = words.text.find(words.cells[1], words.cells[0].size());
  if (words.text.find(delimiter) < second + words.cells[1].size()) return false;
  if (IsDigits(words.cells[0]) && IsDigits(words.cells[1])) return true;
  return words.cells[2].starts_with('{') || (delimiter == ',' && IsNumeric(words.cells[2]));
}

bool SpacesFitBetter(std::span<const SavedLine> lines, const Fit& fit) {
  if (fit.header_line) return false;
  size_t spaced = 0;     // Rows that only spaces split.
  size_t delimited = 0;  // Rows that the delimiter splits between the ids.
  bool all_integers = true;
  for (const SampleRow& words : SplitSample(lines, ' ')) {
    all_integers = all_integers && IsDigits(words.cell(0)) && IsDigits(words.cell(1));
    if (TrimPadding(words.text).find(fit.separator) == std::string::npos) {
      if (words.cells.size() > 1) ++spaced;
    } else if (!DelimiterFollowsIds(words, fit.separator)) {
      ++delimited;
    }
  }
  if (fit.separator == '\t' && spaced > 0 && all_integers) return true;
  return delimited == 0 || spaced > delimited;
}

// MovieLens writes "1::20::5". In "fe80::1 fe80::2" and "std::a,std::b" the colons are part of ids.
bool DoubleColonFits(std::span<const SavedLine> lines) {
  const auto is_plain = [](std::string_view text) {
    return text.find_first_of(" \t,;|") == std::string_view::npos;
  };
  const std::vector<SampleRow> rows = SplitSample(lines, kDoubleColon);
  const size_t fitting = std::ranges::count_if(rows, [&](const SampleRow& row) {
    return row.cells.size() >= 2 &&
           (is_plain(TrimPadding(row.text)) || (IsDigits(row.cell(0)) && IsDigits(row.cell(1))));
  });
  return 2 * fitting > rows.size();
}

}  // namespace

std::optional<char> DeclaredSeparator(std::string_view line) {
  if (line.starts_with('"') && line.ends_with('"')) line = line.substr(1, line.size() - 2);
  if (line.size() < 5 || LowerAscii(line.substr(0, 4)) != "sep=") return std::nullopt;
  const char separator = line[4];
  // A spreadsheet pads the line with separators when it saves the file again.
  if (line.find_first_not_of(separator, 4) != std::string_view::npos) return std::nullopt;
  if (std::string_view(" \t,;|:~^!$&*/=@").find(separator) == std::string_view::npos) {
    return std::nullopt;
  }
  return separator;
}

char GuessSeparator(std::span<const SavedLine> lines, EdgeOutput& out) {
  if (DoubleColonFits(lines)) return kDoubleColon;
  std::vector<Fit> fits;
  for (const char delimiter : kDelimiters) fits.push_back(MeasureFit(lines, delimiter));
  const Fit& best = *std::ranges::max_element(fits, {}, &Fit::Rank);
  if (best.split_rows == 0 || SpacesFitBetter(lines, best)) return ' ';
  if (best.header_line || best.separator == '\t') return best.separator;
  for (const Fit& rival : fits) {
    if (&rival == &best || rival.Evidence() != best.Evidence()) continue;
    out.Notice(lines[0].number,
               fmt::format("read as {}-separated; if it is {}-separated, put the line sep={} first",
                           SeparatorName(best.separator), SeparatorName(rival.separator),
                           rival.separator));
  }
  return best.separator;
}

std::string SeparatorName(char separator) {
  constexpr std::array kNames = {"space", "tab", "comma", "semicolon", "pipe", "double-colon"};
  const size_t index = std::string_view(" \t,;|\1").find(separator);
  return index < kNames.size() ? kNames[index] : fmt::format("'{}'", separator);
}

}  // namespace twohop
