// The questions that a Graph answers, each in a file of its own. They trust their ids to be valid.

#pragma once

#include <optional>
#include <string_view>

#include <absl/status/statusor.h>

#include "core/query/query.h"
#include "twohop/answers.h"

namespace twohop {

absl::StatusOr<std::optional<SizeAnswer>> AnswerSize(Query& query, std::string_view id);

absl::StatusOr<JaccardAnswer> AnswerJaccard(Query& query, std::string_view u_id,
                                            std::string_view v_id);

Ranking TopBySketch(Query& query, size_t h);

// Rescores, by search, every candidate whose interval reaches that of the h-th best.
absl::StatusOr<Ranking> TopRescored(Query& query, size_t h);

}  // namespace twohop
