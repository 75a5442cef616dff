#pragma once

#include <cstdint>
#include <optional>

#include "client/reader/edges/edge_output.h"
#include "client/reader/table/column_names.h"

namespace twohop {

// Whether --columns gives a name, and not two positions.
bool WantsNamedColumns(const ReadOptions& options);

// The columns that --columns picks among `names`; unset if one of its names is not there.
std::optional<ColumnPair> FindWantedColumns(const ReadOptions& options, ColumnNames names);

// The columns of the ids: those of --columns, else those with known names, else the only two that
// are not attributes, else an error that asks for --columns. Without `names`, the first two.
// Declares the id spaces that the names give, and gives a notice where it guesses.
absl::StatusOr<ColumnPair> ChooseColumns(uint64_t line, ColumnNames names, EdgeOutput& out);

}  // namespace twohop
