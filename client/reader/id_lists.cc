#include "client/reader/id_lists.h"

#include <optional>
#include <vector>

#include <fmt/core.h>

#include "client/reader/bytes/line_reader.h"
#include "client/reader/schema/table_sample.h"
#include "client/reader/table/row_splitter.h"

namespace twohop {
namespace {

// Returns the cells of `line` without the empty ones at its end, or none if it cannot be split.
std::vector<std::string> CellsOf(std::string_view line, char separator) {
  RowSplitter splitter(separator);
  if (splitter.Split(line) != RowSplitter::Outcome::kOk) return {};
  std::vector<std::string> cells(splitter.cells().begin(), splitter.cells().end());
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

// Separators inside the line belong to the id, as in "Lee, Ann", and so does a quote that does not
// enclose it.
std::string SingleIdIn(std::string_view line) {
  const std::vector<std::string> cells = CellsOf(line, '\n');
  return cells.empty() ? std::string(TrimPadding(line)) : cells[0];
}

std::vector<std::string> PairIn(std::string_view line, std::optional<char>& separator) {
  if (const size_t tab = line.find('\t'); std::ranges::count(line, '\t') == 1) {
    separator = separator.value_or('\t');
    return {SingleIdIn(line.substr(0, tab)), SingleIdIn(line.substr(tab + 1))};
  }
  for (const char candidate : std::string_view("\t,;| ")) {
    std::vector<std::string> cells = CellsOf(line, candidate);
    if (cells.size() < 2 || separator.value_or(candidate) != candidate) continue;
    separator = candidate;
    return cells;
  }
  return {};
}

// Empty if there is none.
std::string ProblemWithIds(const std::vector<std::string>& ids, size_t per_line) {
  if (ids.size() != per_line) return "expected two ids with a tab or a comma between";
  for (const std::string& id : ids) {
    if (id.empty()) return "an id is empty";
    if (id.size() <= kMaxFileIdBytes) continue;
    return fmt::format("an id has {} bytes; the limit is {}", id.size(), kMaxFileIdBytes);
  }
  return "";
}

}  // namespace

absl::Status ReadIdList(const std::string& path, std::string_view encoding, size_t per_line,
                        absl::FunctionRef<absl::Status(const std::string&)> visit) {
  LineReader lines(path, InputEvents(), /*member=*/"", encoding);
  return ReadIdList(lines, per_line, visit);
}

absl::Status ReadIdList(LineReader& lines, size_t per_line,
                        absl::FunctionRef<absl::Status(const std::string&)> visit) {
  std::optional<char> separator;
  for (Line whole; lines.Next(whole);) {
    std::string_view line = TrimPadding(whole.text);
    while (line.ends_with(',') || line.ends_with(';')) {
      line = TrimPadding(line.substr(0, line.size() - 1));
    }
    if (line.empty() || whole.text == "# " || line.starts_with("# ")) continue;
    const bool is_first_pair = per_line == 2 && !separator;
    const std::vector<std::string> ids =
        per_line == 2 ? PairIn(line, separator) : std::vector{SingleIdIn(line)};
    if (const std::string problem = ProblemWithIds(ids, per_line); !problem.empty()) {
      return ErrorAt(lines.name(), whole.number, problem);
    }
    if (is_first_pair && !CertainEnds(ParseNames(ids)).empty()) continue;
    for (const std::string& id : ids) TWOHOP_TRY(visit(id));
  }
  return lines.status();
}

}  // namespace twohop
