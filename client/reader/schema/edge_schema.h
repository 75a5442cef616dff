// The one rule for what the columns of a table mean, whatever its form: the options, else known
// names, else the only possible reading, else a stop. The Python package has the same rule in
// _ingest/schema.py, and both are held to tests/tables.json.

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/reader/schema/table_sample.h"

namespace twohop {

struct TimeColumn {
  size_t index = 0;
  TimeParser parser;                  // It has learnt the order of day and month from the sample.
  std::optional<size_t> time_of_day;  // The column that has it, if the other has only the date.
};

struct ActionColumn {
  size_t index = 0;
  std::string name;  // In lower case.
};

struct EdgeSchema {
  // The columns that are read: the source, the target, and then any others.
  std::vector<size_t> Columns() const;

  ColumnPair ids = {0, 1};
  bool has_float_ids = false;  // Whether 7.0 stands for 7, as in a column of pandas's with gaps.
  std::vector<ActionColumn> actions;
  std::optional<size_t> vertex;  // Where a row that deletes a vertex may name it.
  std::optional<TimeColumn> time;
};

// Declares the id spaces that the names give. `known_ids` is for a form that fixes those columns,
// and has no actions.
absl::StatusOr<EdgeSchema> FindSchema(const TableSample& sample, EdgeOutput& out,
                                      std::optional<ColumnPair> known_ids = std::nullopt);

// The steps of that, a file each. `taken` are the columns that have another meaning.

// Which of `rows` is the header, if any is. The rows above it are titles.
absl::StatusOr<std::optional<size_t>> FindHeader(SampleRows rows, EdgeOutput& out);
// Whether `cells` have the names that --columns asks for, or else certain ones such as "source".
bool IsCertainHeader(std::span<const std::string> cells, const ReadOptions& options);

absl::StatusOr<ColumnPair> FindIdColumns(const TableSample& sample, std::span<const size_t> taken,
                                         EdgeOutput& out);

// Returns the columns of the id and of the tag's name, or the first twice if there are no names.
absl::StatusOr<ColumnPair> FindTagColumns(const TableSample& sample, const EdgeOutput& out);

absl::StatusOr<std::optional<TimeColumn>> FindTimeColumn(const TableSample& sample,
                                                         std::span<const size_t> taken,
                                                         EdgeOutput& out);

}  // namespace twohop
