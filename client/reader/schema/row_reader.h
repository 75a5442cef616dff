#pragma once

#include <optional>
#include <span>
#include <vector>

#include "client/reader/schema/row_checks.h"

namespace twohop {

using Cells = std::span<const std::string_view>;

// Turns rows of cells into changes, by the table's schema. Tables and records of every form pass
// through it.
class RowReader {
 public:
  // Finds the schema, and stops if a row of the sample would. `out` must outlive the reader.
  static absl::StatusOr<RowReader> For(const TableSample& sample, EdgeOutput& out,
                                       std::optional<ColumnPair> known_ids = std::nullopt);

  absl::Status Read(uint64_t line, Cells cells) {
    if (only_ids_) return out_.Edge(line, cells[schema_.ids[0]], cells[schema_.ids[1]]);
    TWOHOP_ASSIGN(const ChangeKind kind, KindOf(line, cells));
    return ReadAs(kind, line, cells);
  }
  // The two halves of Read.
  absl::StatusOr<ChangeKind> KindOf(uint64_t line, Cells cells);
  absl::Status ReadAs(ChangeKind kind, uint64_t line, Cells cells);

  const EdgeSchema& schema() const { return schema_; }
  // Whether a row's two ids, and any time, can go straight to the EdgeOutput.
  bool needs_no_checks() const {
    return schema_.actions.empty() && !schema_.has_float_ids && !shared_ids_;
  }
  // Whether this number in the time column is known to be a valid count of seconds.
  bool IsSeconds(uint64_t number) const {
    return schema_.time->parser.IsSeconds(number) && number < latest_time_ / uint64_t{1'000'000};
  }
  // For the end of a description: ", times in column 4", or nothing.
  const std::string& description() const { return description_; }

 private:
  RowReader(EdgeSchema schema, EdgeOutput& out) : out_(out), schema_(std::move(schema)) {}

  std::string_view IdIn(Cells cells, size_t side) const;
  absl::Status InsertWithTime(uint64_t line, Cells cells, RowChange change);

  EdgeOutput& out_;
  EdgeSchema schema_;
  std::vector<ActionReader> actions_;
  std::optional<SharedIdCheck> shared_ids_;
  bool only_ids_ = false;
  int64_t latest_time_ = 0;  // A day after the clock, when that was last read.
  std::string description_;
};

}  // namespace twohop
