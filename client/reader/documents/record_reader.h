#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "client/reader/documents/record.h"
#include "client/reader/schema/row_reader.h"

namespace twohop {

// Reads records as the rows of a table. The keys of objects are its header, and one of the first
// arrays may be.
class RecordReader {
 public:
  // In a graph document the ids are exactly "source" and "target", and no attribute is an action.
  enum class Origin : uint8_t { kJson, kSheet, kGraphDocument };

  RecordReader(Origin origin, EdgeOutput& out) : origin_(origin), out_(out) {}

  // Holds the first records back until there are enough to judge the columns by, or until Finish.
  absl::Status Add(const Record& record);
  // Sends those that are held. Unless `complete`, more may be added.
  absl::Status Finish(bool complete = true);

  // For the end of a description, such as ", keys 'from' and 'to'".
  const std::string& description() const { return description_; }

 private:
  // Drops a header, and what is above it, from `records`.
  absl::Status Plan(std::span<const Record>& records, bool complete);
  void NameColumns(std::span<const Record> records);
  // Null if the record lacks that column.
  const RecordField* FieldOf(const Record& record, size_t column) const;
  std::string_view CellOf(const RecordField* field) const;
  // Says what is wrong with the record's ids, or nothing.
  std::string FaultOfIds(const Record& record) const;
  absl::Status Read(const Record& record);

  const Origin origin_;
  EdgeOutput& out_;
  std::vector<Record> held_;
  TableSample sample_;
  std::optional<RowReader> rows_;
  bool of_arrays_ = false;
  std::vector<size_t> columns_;  // Those that `rows_` reads.
  std::vector<std::string_view> cells_;
  std::string description_;
};

}  // namespace twohop
