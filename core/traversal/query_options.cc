#include "core/traversal/query_options.h"

#include <absl/strings/str_cat.h>

#include "common/status.h"
#include "twohop/edge_batch.h"
#include "twohop/tags.h"

namespace twohop {
namespace {

absl::Status CheckPrefixes(const char* option, std::span<const std::string> prefixes) {
  if (prefixes.size() <= kMaxPrefixes) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(option, " has ", prefixes.size(), " prefixes; the limit is ", kMaxPrefixes));
}

absl::Status CheckFilters(const QueryOptions& options) {
  TWOHOP_TRY(CheckPrefixes("through", options.through));
  TWOHOP_TRY(CheckPrefixes("among", options.among));
  if (!options.tagged.empty()) TWOHOP_TRY(InContext("tagged", CheckTagName(options.tagged)));
  if (!options.without.empty()) TWOHOP_TRY(InContext("without", CheckTagName(options.without)));
  if (options.max_degree == 0) return absl::InvalidArgumentError("max_degree must be at least 1");
  return absl::OkStatus();
}

}  // namespace

const char* OptionThatNeedsSearch(const GraphOptions& graph, const QueryOptions& options) {
  if (ProjectionOf(graph, options).undirected) return "direction both";
  if (GoesAgainstSketches(graph, options))
    return options.direction == Direction::kIn ? "direction in" : "direction out";
  if (options.edges_since) return "within";
  if (HopsOf(options.set) == 1) return nullptr;
  if (options.max_degree) return "max_degree";
  return options.through.empty() ? nullptr : "through";
}

absl::Status CheckQueryOptions(const GraphOptions& graph, const QueryOptions& options) {
  if (!graph.directed && options.direction.value_or(Direction::kBoth) != Direction::kBoth) {
    return absl::InvalidArgumentError(
        "direction is only for a directed graph, and this one is not");
  }
  TWOHOP_TRY(CheckFilters(options));
  const char* option = OptionThatNeedsSearch(graph, options);
  return option != nullptr && options.mode == Mode::kSketch ? NeedsSearchError(option)
                                                            : absl::OkStatus();
}

absl::Status CheckChoosesNoMembers(const QueryOptions& options) {
  if (options.among.empty() && options.tagged.empty() && options.without.empty())
    return absl::OkStatus();
  return absl::InvalidArgumentError("among, tagged and without are only for sizes and lists");
}

absl::Status NeedsSearchError(const char* option) {
  return absl::InvalidArgumentError(
      absl::StrCat(option, " needs a search, which mode sketch does not allow; use mode auto"));
}

}  // namespace twohop
