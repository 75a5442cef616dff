#include "client/reader/tag_lists.h"

#include "client/reader/id_lists.h"
#include "client/reader/table/layout.h"

namespace twohop {

bool IsTableOfTags(const Sample& sample, const ReadOptions& options) {
  if (!options.id_column.empty() || options.AsksForTimes() || options.tag->empty()) return true;
  return std::ranges::any_of(std::string_view("\t,;| "), [&](char separator) {
    std::vector<SampleRow> rows = SplitSample(sample.body(), separator);
    const size_t width = UsualWidth(rows);
    // Cells may be empty, but a list whose every line ends in a comma is still a list.
    const bool is_regular =
        std::ranges::all_of(rows,
                            [&](const SampleRow& row) { return row.cells.size() == width; }) &&
        std::ranges::any_of(rows, [](const SampleRow& row) { return row.filled() > 1; });
    if (is_regular && separator != ' ') return true;
    std::erase_if(rows, [](const SampleRow& row) { return row.cells.size() < 2; });
    for (size_t i = 0; i < std::min(width, kMaxNamedColumns) && !rows.empty(); ++i) {
      const Content content = ContentOf(rows, i);
      const bool named = separator != ' ' && ColumnName(rows[0].cell(i)).IsIn("times");
      if (named || content == Content::kDates || content == Content::kEpochTimes) return true;
    }
    return false;
  });
}

absl::StatusOr<std::string> ReadListOfTags(LineReader& lines, EdgeOutput& out) {
  TWOHOP_TRY(ReadIdList(lines, 1, [&](const std::string& id) {
    return out.Change(lines.count(), {id, *out.options().tag});
  }));
  return "an id a line";
}

}  // namespace twohop
