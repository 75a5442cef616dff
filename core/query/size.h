#pragma once

#include <optional>
#include <string_view>

#include "core/query/query.h"

namespace twohop {

// One item of Graph::Sizes, and one of Graph::Scores. Each returns nothing for an unknown vertex.
absl::StatusOr<std::optional<SizeAnswer>> AnswerSize(Query& query, std::string_view id);
absl::StatusOr<std::optional<ScoreAnswer>> AnswerScore(Query& query, std::string_view id);

// Scores are always of B2, whatever set the caller names.
inline QueryOptions ForScores(QueryOptions options) {
  options.set = Neighbourhood::kB2;
  return options;
}

}  // namespace twohop
