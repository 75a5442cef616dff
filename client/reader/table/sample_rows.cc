#include "client/reader/table/sample_rows.h"

#include <algorithm>
#include <map>
#include <utility>

#include "client/reader/bytes/text.h"
#include "client/reader/table/row_splitter.h"

namespace twohop {
namespace {

// Splits the row that starts `lines`, and drops the lines that it takes up.
SampleRow TakeSampleRow(std::span<const SavedLine>& lines, RowSplitter& splitter) {
  SampleRow row = {.line = lines[0].number, .text = lines[0].text};
  size_t used = 1;
  RowSplitter::Outcome outcome = splitter.Split(row.text);
  for (; outcome == RowSplitter::Outcome::kOpenQuote && used < lines.size(); ++used) {
    row.text.append(lines[used].break_before).append(lines[used].text);
    if (lines[used].text.find('"') != std::string::npos) outcome = splitter.Split(row.text);
  }
  if (outcome == RowSplitter::Outcome::kOk) {
    row.cells.assign(splitter.cells().begin(), splitter.cells().end());
  } else {
    used = 1;
    row.text = lines[0].text;
    row.cells = {row.text};
  }
  row.last_line = lines[used - 1].number;
  lines = lines.subspan(used);
  return row;
}

}  // namespace

std::vector<SampleRow> SplitSample(std::span<const SavedLine> lines, char separator) {
  std::vector<SampleRow> rows;
  RowSplitter splitter(separator);
  bool gap = false;
  while (!lines.empty()) {
    if (CommentMarkSize(TrimPadding(lines[0].text)) > 0) {
      lines = lines.subspan(1);
      continue;
    }
    SampleRow row = TakeSampleRow(lines, splitter);
    row.after_gap = std::exchange(gap, row.filled() == 0);
    if (!gap) rows.push_back(std::move(row));
  }
  return rows;
}

size_t UsualWidth(SampleRows rows) {
  std::map<size_t, size_t> counts = {{0, 0}};
  for (const SampleRow& row : rows) {
    if (row.cells.size() > 1) ++counts[row.cells.size()];
  }
  return std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })
      ->first;
}

}  // namespace twohop
