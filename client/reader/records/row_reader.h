#pragma once

#include <optional>
#include <vector>

#include "client/reader/records/action_columns.h"
#include "client/reader/records/sides.h"
#include "client/reader/records/time_column.h"

namespace twohop {

// Turns rows of cells into changes. Tables and records of every form pass through it, so that
// actions, times and two kinds of vertex mean the same in all.
class RowReader {
 public:
  // Works out what the columns other than `ids` mean. `out` must outlive the reader.
  static absl::StatusOr<RowReader> Plan(const ColumnSample& sample, ColumnPair ids,
                                        EdgeOutput& out);

  absl::Status Read(uint64_t line, Cells cells) {
    if (only_ids_) return out_.Edge(line, cells[ids_[0]], cells[ids_[1]]);
    TWOHOP_ASSIGN(const ChangeKind kind, KindOf(line, cells));
    return ReadAs(kind, line, cells);
  }
  // The two halves of Read.
  absl::StatusOr<ChangeKind> KindOf(uint64_t line, Cells cells) {
    return actions_.KindOf(line, cells);
  }
  absl::Status ReadAs(ChangeKind kind, uint64_t line, Cells cells);

  // Whether a row's two ids can go straight to the EdgeOutput.
  bool only_ids() const { return only_ids_; }
  // The columns that are read: the source, the target, and then any others.
  std::vector<size_t> Columns() const;
  // For the end of a description: ", times in column 4", or nothing.
  const std::string& description() const { return description_; }

 private:
  RowReader(const ColumnSample& sample, ColumnPair ids, EdgeOutput& out)
      : out_(out), ids_(ids), actions_(sample, ids, out) {}

  // The result is valid until the next call.
  std::string_view TimeTextIn(Cells cells);

  EdgeOutput& out_;
  ColumnPair ids_;
  ActionColumns actions_;
  std::optional<size_t> vertex_column_;  // Where a row that deletes a vertex may name it.
  std::optional<TimeColumn> time_;
  std::string joined_time_;
  std::optional<SharedIdCheck> shared_ids_;
  bool only_ids_ = false;
  std::string description_;
};

}  // namespace twohop
