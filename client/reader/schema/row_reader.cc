#include "client/reader/schema/row_reader.h"

#include <absl/time/clock.h>
#include <fmt/core.h>

namespace twohop {
namespace {

// Empty where the row has no such column.
std::string_view CellAt(Cells cells, std::optional<size_t> column) {
  return column && *column < cells.size() ? cells[*column] : std::string_view();
}

}  // namespace

absl::StatusOr<RowReader> RowReader::For(const TableSample& sample, EdgeOutput& out,
                                         std::optional<ColumnPair> known_ids) {
  TWOHOP_ASSIGN(const EdgeSchema schema, FindSchema(sample, out, known_ids));
  RowReader reader(schema, out);
  if (!out.options().tag) reader.shared_ids_ = SharedIdCheck::For(sample, schema.ids, out);
  for (const ActionColumn& column : schema.actions) {
    reader.actions_.emplace_back(column, out);
    if (column.index < sample.width) out.sink().OnEveryRowMatters();
  }
  for (const SampleRow& row : sample.rows) {
    const std::vector<std::string_view> cells(row.cells.begin(), row.cells.end());
    TWOHOP_ASSIGN(const ChangeKind kind, reader.KindOf(row.line, cells));
    if (!reader.shared_ids_ || kind == ChangeKind::kDeleteVertex) continue;
    TWOHOP_TRY(reader.shared_ids_->Add(row.line, reader.IdIn(cells, 0), reader.IdIn(cells, 1)));
  }
  if (reader.shared_ids_ && out.sink().OnEveryRowMatters()) reader.shared_ids_.reset();
  if (schema.time) reader.description_ = ", times in " + sample.Label(schema.time->index);
  if (schema.time && schema.time->time_of_day)
    reader.description_ += " and " + sample.Label(*schema.time->time_of_day);
  reader.only_ids_ = reader.needs_no_checks() && !schema.time && !out.options().tag;
  return reader;
}

absl::StatusOr<ChangeKind> RowReader::KindOf(uint64_t line, Cells cells) {
  ChangeKind kind = ChangeKind::kInsert;
  for (ActionReader& column : actions_) {
    TWOHOP_ASSIGN(const ChangeKind asked, column.Read(line, CellAt(cells, column.index())));
    kind = std::max(kind, asked);
  }
  return kind;
}

std::string_view RowReader::IdIn(Cells cells, size_t side) const {
  if (side == 1 && schema_.ids[0] == schema_.ids[1] && out_.options().tag)
    return *out_.options().tag;
  const std::string_view id = CellAt(cells, schema_.ids[side]);
  return schema_.has_float_ids ? WithoutZeroFraction(id) : id;
}

absl::Status RowReader::ReadAs(ChangeKind kind, uint64_t line, Cells cells) {
  RowChange change = {IdIn(cells, 0), IdIn(cells, 1), kind};
  if (kind != ChangeKind::kInsert && out_.options().delete_on.empty() && out_.FirstTime("action")) {
    out_.Notice(line,
                "rows insert or delete, in order, as their action says; pass --ignore-actions to "
                "insert them all");
  }
  if (kind == ChangeKind::kDeleteVertex) {
    const std::string_view vertex = CellAt(cells, schema_.vertex);
    change.target = change.source = vertex.empty() ? change.source : vertex;
  } else if (shared_ids_) {
    TWOHOP_TRY(shared_ids_->Add(line, change.source, change.target));
  }
  const bool is_timed = kind == ChangeKind::kInsert && schema_.time;
  return is_timed ? InsertWithTime(line, cells, change) : out_.Change(line, change);
}

absl::Status RowReader::InsertWithTime(uint64_t line, Cells cells, RowChange change) {
  const bool for_window = out_.options().time_use >= TimeUse::kWindow;
  const std::string_view text = CellAt(cells, schema_.time->index);
  if (text.empty()) {
    if (for_window && out_.options().skip_bad_lines) return out_.BadLine(line, "the time is empty");
    if (out_.FirstTime("no time")) {
      out_.Notice(line,
                  "this is the first row with no time; such a row is dated by the graph's clock, "
                  "or skipped with --skip-bad-lines");
    }
    return out_.Change(line, change);
  }
  const std::string_view clock = CellAt(cells, schema_.time->time_of_day);
  const TimeParser& parser = schema_.time->parser;
  const absl::StatusOr<int64_t> time =
      clock.empty() ? parser.Parse(text) : parser.Parse(text, clock);
  if (!time.ok()) {
    // If a date has day and month the other way round, those before it may have been misread.
    const bool is_turned = IsDate(text) && !parser.Parse(text).ok();
    return is_turned ? out_.Error(line, MessageOf(time.status()))
                     : out_.BadLine(line, MessageOf(time.status()));
  }
  // A daemon with a window would refuse these. This covers its other limit too, the year 2106.
  if (for_window && *time > latest_time_)
    latest_time_ = absl::ToUnixMicros(absl::Now() + absl::Hours(24));
  if (for_window && (*time < 0 || *time > latest_time_)) {
    const char* fault = *time < 0 ? "is before 1970" : "is more than a day after now";
    return out_.BadLine(line, fmt::format("the time {}, read as {}, {}", Quoted(text),
                                          TextOfTime(SecondOf(*time)), fault));
  }
  change.time = *time;
  return out_.Change(line, change);
}

}  // namespace twohop
