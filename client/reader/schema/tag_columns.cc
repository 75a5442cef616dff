// Finds the columns of a table of tags: an id, perhaps the tag's name, and perhaps a time.

#include <fmt/core.h>

#include "client/reader/schema/edge_schema.h"

namespace twohop {
namespace {

absl::StatusOr<size_t> FindIdColumn(const TableSample& sample, std::span<const size_t> taken,
                                    const EdgeOutput& out) {
  const ReadOptions& options = out.options();
  if (!options.id_column.empty()) return sample.Find("--id-column", options.id_column, out);
  std::vector<size_t> possible;
  for (size_t i = 0; i < std::min(sample.width, kMaxNamedColumns); ++i) {
    const Content content = ContentOf(sample.rows, i);
    if (std::ranges::count(taken, i) == 0 && !sample.IsUnnamed(i) && content != Content::kDates &&
        content != Content::kNothing && !ColumnName(sample.name(i)).IsIn("times")) {
      possible.push_back(i);
    }
  }
  if (possible.empty() && sample.rows.empty()) return 0;
  if (possible.empty()) return out.Error(sample.line, "no column holds ids; " + sample.Describe());
  // Of two columns, the second is the time unless it shows otherwise, which stops later.
  const size_t next = possible[0] + 1;
  const bool time_follows = sample.width <= 2 || ContentOf(sample.rows, next) == Content::kDates ||
                            ColumnName(sample.name(next)).IsIn("times");
  const auto is_named_as_ids = [&](size_t i) {
    const ColumnName name(sample.name(i));
    return name.names_ids || name.IsIn("ids");
  };
  const bool names_agree =
      is_named_as_ids(possible[0]) || std::ranges::none_of(possible, is_named_as_ids);
  if (possible.size() == 1 || (time_follows && names_agree)) return possible[0];
  std::vector<Choice> choices;
  for (const size_t i : std::span(possible).first(std::min<size_t>(possible.size(), 4)))
    choices.push_back({fmt::format("--id-column {}", i + 1), "for " + sample.Label(i)});
  return out.Stop(sample.line, "several columns could hold the ids", choices);
}

}  // namespace

absl::StatusOr<ColumnPair> FindTagColumns(const TableSample& sample, const EdgeOutput& out) {
  const std::optional<size_t> names = FindColumn("tag", sample.names);
  if (!names && out.options().tag->empty())
    return out.Error(sample.line, "no column is named 'tag', so give the tag's name before --from");
  std::vector<size_t> taken;
  if (names) taken.push_back(*names);
  if (const std::string& time = out.options().time_column; !time.empty() && time != kNoTimeColumn) {
    TWOHOP_ASSIGN(taken.emplace_back(), sample.Find("--time-column", time, out));
  }
  TWOHOP_ASSIGN(const size_t ids, FindIdColumn(sample, taken, out));
  return ColumnPair{ids, names.value_or(ids)};
}

}  // namespace twohop
