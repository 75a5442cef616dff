#pragma once

#include <optional>

#include "client/reader/columns/sample_row.h"
#include "client/reader/edges/edge_output.h"
#include "common/times.h"

namespace twohop {

struct TimeColumn {
  size_t index = 0;
  TimeParser parser;                  // It has learnt the order of day and month from the sample.
  std::optional<size_t> time_of_day;  // The column that has it, if the other has only the date.
};

// The column of --time-column. Without that option, and if times are wanted, the one that has a
// known name or else the only one that holds times, with a notice. Fails if several could be meant,
// or if the sampled times could be read in two ways.
absl::StatusOr<std::optional<TimeColumn>> FindTimeColumn(const ColumnSample& sample, ColumnPair ids,
                                                         EdgeOutput& out);

}  // namespace twohop
