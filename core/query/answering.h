// The questions that a Graph answers, each in a file of its own. They trust their ids to be valid.

#pragma once

#include <optional>
#include <span>
#include <string_view>

#include <absl/status/statusor.h>

#include "core/query/query.h"
#include "core/query/set_sketch.h"
#include "twohop/answers.h"

namespace twohop {

absl::StatusOr<std::optional<SizeAnswer>> AnswerSize(Query& query, std::string_view id);
absl::StatusOr<std::optional<ScoreAnswer>> AnswerScore(Query& query, std::string_view id);

absl::StatusOr<JaccardAnswer> AnswerJaccard(Query& query, std::string_view u_id,
                                            std::string_view v_id);
Estimate JaccardBySketch(const SetSketch& a, const SetSketch& b, Neighbourhood set);
// Two empty sets have nothing in common.
inline double JaccardOf(uint64_t size_a, uint64_t size_b, uint64_t shared) {
  return shared == 0 ? 0
                     : static_cast<double>(shared) / static_cast<double>(size_a + size_b - shared);
}

absl::StatusOr<ReachAnswer> AnswerReach(Query& query, std::span<const std::string_view> ids);

absl::StatusOr<SimilarAnswer> AnswerSimilar(Query& query, std::string_view id,
                                            const SimilarOptions& options);

// Of this partition alone.
std::vector<RankedVertex> BestInHeaps(const Query& query, size_t count);
absl::StatusOr<Ranking> TopBySketch(Query& query, size_t h);
// Rescores, by search, every candidate whose interval reaches that of the h-th best.
absl::StatusOr<Ranking> TopRescored(Query& query, size_t h);
// Rescores every candidate by its harmonic centrality in the whole graph.
absl::StatusOr<Ranking> TopByHarmonic(Query& query, size_t h);

}  // namespace twohop
