#include "client/reader/records/row_reader.h"

#include "client/reader/columns/column_choice.h"

namespace twohop {

absl::StatusOr<RowReader> RowReader::Plan(const ColumnSample& sample, ColumnPair ids,
                                          EdgeOutput& out) {
  RowReader reader(sample, ids, out);
  TWOHOP_ASSIGN(reader.time_, FindTimeColumn(sample, ids, out));
  TWOHOP_ASSIGN(reader.shared_ids_, SharedIdCheck::Start(sample, ids, out));
  const bool has_actions = !reader.actions_.columns().empty();
  if (has_actions) reader.vertex_column_ = FindColumn(kVertexFields[0], sample.names);
  if (reader.time_) reader.description_ = ", times in " + sample.Label(reader.time_->index);
  reader.only_ids_ = !has_actions && !reader.time_ && !reader.shared_ids_;
  return reader;
}

absl::Status RowReader::ReadAs(ChangeKind kind, uint64_t line, Cells cells) {
  RowChange change = {cells[ids_[0]], cells[ids_[1]], kind};
  if (kind == ChangeKind::kDeleteVertex) {
    const std::string_view vertex = vertex_column_ ? CellAt(cells, *vertex_column_) : "";
    change.target = change.source = vertex.empty() ? change.source : vertex;
    return out_.Change(line, change);
  }
  if (shared_ids_) TWOHOP_TRY(shared_ids_->Add(line, change.source, change.target));
  const std::string_view text = time_ ? CellAt(cells, time_->index) : "";
  if (kind == ChangeKind::kInsert && !text.empty()) {
    const absl::StatusOr<int64_t> time = time_->parser.Parse(text);
    if (!time.ok()) {
      // If a date has day and month the other way round, those before it may have been misread.
      return IsDate(text) ? out_.Error(line, MessageOf(time.status()))
                          : out_.BadLine(line, MessageOf(time.status()));
    }
    change.time = *time;
  }
  return out_.Change(line, change);
}

std::vector<size_t> RowReader::Columns() const {
  std::vector<size_t> columns = actions_.columns();
  columns.insert(columns.begin(), ids_.begin(), ids_.end());
  if (vertex_column_) columns.push_back(*vertex_column_);
  if (time_) columns.push_back(time_->index);
  return columns;
}

}  // namespace twohop
