#pragma once

#include <cstdint>
#include <optional>

#include "client/reader/columns/sample_row.h"
#include "client/reader/edges/edge_output.h"

namespace twohop {

// Finds a column by position or name. A name skips column `taken`, as a header may hold it twice.
std::optional<size_t> FindColumn(const std::string& wanted, ColumnNames names,
                                 std::optional<size_t> taken = std::nullopt);

// Says which columns there are, for the end of a message.
std::string ListColumns(const ColumnSample& sample);

// Whether --columns gives a name, and not two positions.
bool WantsNamedColumns(const ReadOptions& options);

// The columns that --columns picks among `names`; unset if one of its names is not there.
std::optional<ColumnPair> FindWantedColumns(const ReadOptions& options, ColumnNames names);

// The columns of the ids: those of --columns, or else the pair that ScorePairs clearly prefers,
// with a notice where that is a guess. Otherwise the error gives the option for each plausible
// pair. Declares the id spaces that the names give.
absl::StatusOr<ColumnPair> ChooseColumns(const ColumnSample& sample, EdgeOutput& out);

}  // namespace twohop
