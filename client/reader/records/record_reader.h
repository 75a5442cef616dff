#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "client/reader/records/record.h"
#include "client/reader/records/row_reader.h"

namespace twohop {

// Reads records as the rows of a table whose header is their keys.
class RecordReader {
 public:
  // In a graph document the ids are always "source" and "target", and no attribute is an action.
  enum class Origin : uint8_t { kJson, kGraphDocument };

  RecordReader(Origin origin, EdgeOutput& out) : origin_(origin), out_(out) {}

  // Holds the first records back until there are enough to judge their keys by. Finish sends those
  // that are still held.
  absl::Status Add(const Record& record);
  absl::Status Finish();

  // For a caller that takes the sample itself, and then passes every record to Read.
  absl::Status Plan(std::span<const Record> sample, bool complete);
  absl::Status Read(const Record& record);

  // For the end of a description, such as ", keys 'from' and 'to'".
  const std::string& description() const { return description_; }

 private:
  absl::Status SendHeld(bool complete);
  void NameColumns(const Record& first);
  void AddLaterKeys(std::span<const Record> sample);
  // Null if the record lacks that column.
  const RecordField* FieldOf(const Record& record, size_t column) const;
  bool MayHoldIds(std::span<const Record> sample, size_t column) const;
  std::vector<SampleRow> RowsOf(std::span<const Record> sample) const;
  std::string FillCells(const Record& record);

  const Origin origin_;
  EdgeOutput& out_;
  std::vector<Record> held_;
  std::optional<RowReader> rows_;
  bool of_arrays_ = false;
  bool skips_header_ = false;
  std::vector<std::string> names_;
  std::vector<size_t> columns_;  // Those that `rows_` reads, the two ids first.
  std::vector<std::string_view> cells_;
  std::string description_;
};

}  // namespace twohop
