#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "client/reader/columns/sample_row.h"
#include "client/reader/edges/edge_output.h"

namespace twohop {

using Cells = std::span<const std::string_view>;

// Empty where the row has no such column.
inline std::string_view CellAt(Cells cells, size_t column) {
  return column < cells.size() ? cells[column] : std::string_view();
}

// The columns, such as "action", that say whether a row inserts or deletes. One is obeyed only if
// it holds nothing but change words, so the file is surveyed before its first deletion is sent.
class ActionColumns {
 public:
  ActionColumns(const ColumnSample& sample, ColumnPair ids, EdgeOutput& out);

  // Fails if a pipe shows another word in a column that has been obeyed.
  absl::StatusOr<ChangeKind> KindOf(uint64_t line, Cells cells);

  std::vector<size_t> columns() const;

 private:
  struct Column {
    size_t index = 0;
    std::string field;  // Its name in kChangeFields.
    bool is_attribute = false;
    bool has_deleted = false;
  };

  absl::StatusOr<ChangeKind> Read(uint64_t line, Column& column, std::string_view word);
  void NoticeOtherChangeColumn(const ColumnSample& sample, size_t column);

  EdgeOutput& out_;
  std::vector<Column> columns_;
};

}  // namespace twohop
