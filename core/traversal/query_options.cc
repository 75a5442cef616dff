#include "core/traversal/query_options.h"

#include <absl/strings/str_cat.h>

namespace twohop {

const char* OptionThatNeedsSearch(const GraphOptions& graph, const QueryOptions& options) {
  if (GoesAgainstSketches(graph, options)) {
    return *options.direction == Direction::kIn ? "direction in" : "direction out";
  }
  return options.max_degree && HopsOf(options.set) > 1 ? "max_degree" : nullptr;
}

absl::Status CheckQueryOptions(const GraphOptions& graph, const QueryOptions& options) {
  if (options.direction && !graph.directed) {
    return absl::InvalidArgumentError(
        "direction is only for a directed graph, and this one is not");
  }
  if (options.max_degree == 0) return absl::InvalidArgumentError("max_degree must be at least 1");
  const char* option = OptionThatNeedsSearch(graph, options);
  if (option == nullptr || options.mode != Mode::kSketch) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(option, " needs a search, which mode sketch does not allow; use mode auto"));
}

}  // namespace twohop
