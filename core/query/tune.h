#pragma once

#include <absl/functional/function_ref.h>

#include "core/query/hidden_edges.h"

namespace twohop {

using RecallMeasure = absl::FunctionRef<absl::StatusOr<HiddenRecalls>(
    std::span<const std::string_view>, const QueryOptions&)>;
// Returns what `measure` would for all these ids. It may call it for parts of them, on any threads.
using MeasureAll = absl::FunctionRef<absl::StatusOr<HiddenRecalls>(
    const std::vector<std::string_view>&, RecallMeasure measure)>;

// As Graph::Tune.
absl::StatusOr<Tuning> Tune(const Graph& graph, std::string_view prefix,
                            const QueryOptions& options, MeasureAll measure_all);

}  // namespace twohop
