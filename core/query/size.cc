#include "core/query/size.h"

#include "core/query/answer_each.h"
#include "core/query/set_sketch.h"

namespace twohop {

absl::StatusOr<std::optional<SizeAnswer>> AnswerSize(Query& query, std::string_view id) {
  const std::optional<Vertex> v = query.store().Find(id);
  if (!v) return std::nullopt;
  const uint64_t degree = query.store().state(*v).out.size();
  const auto exactly = [&](uint64_t size) { return SizeAnswer{degree, size, size, size, true}; };
  if (query.set() == Neighbourhood::kB1) return exactly(degree + 1);
  TWOHOP_ASSIGN(const bool search, query.ShouldSearch(*v));
  if (search) return exactly(query.Search(*v).Count());
  const Estimate size = SetSketch(query, *v).Size();
  return SizeAnswer{.degree = degree,
                    .size = static_cast<uint64_t>(size.value),
                    .lower = static_cast<uint64_t>(size.lower),
                    .upper = static_cast<uint64_t>(size.upper)};
}

// Unlike a size, the estimate is not capped by the graph's, since that of a ranking is not.
absl::StatusOr<std::optional<ScoreAnswer>> AnswerScore(Query& query, std::string_view id) {
  const std::optional<Vertex> v = query.store().Find(id);
  if (!v) return std::nullopt;
  TWOHOP_ASSIGN(const bool search, query.ShouldSearch(*v));
  const Estimate size = search ? Exactly(static_cast<double>(query.Search(*v).Count()))
                               : SetSketch(query, *v).BallSize();
  const uint64_t degree = query.store().state(*v).out.size();
  const auto score = [&](double ball) {
    return ScoreOf(DoubledScoreOf(degree, static_cast<uint64_t>(ball)));
  };
  return ScoreAnswer{degree, score(size.value), score(size.lower), score(size.upper), search};
}

absl::StatusOr<SizeAnswers> Graph::Sizes(std::span<const std::string_view> ids,
                                         const QueryOptions& options) const {
  return AnswerEach<SizeAnswers>(*this, ids, "vertex", options, AnswerSize);
}

absl::StatusOr<ScoreAnswers> Graph::Scores(std::span<const std::string_view> ids,
                                           const QueryOptions& options) const {
  return AnswerEach<ScoreAnswers>(*this, ids, "vertex", ForScores(options), AnswerScore);
}

std::optional<std::vector<uint8_t>> Graph::Sketch(std::string_view id) const {
  const QueryOptions options;
  const Query query(*this, options);
  const std::optional<Vertex> v = query.store().Find(id);
  if (!v) return std::nullopt;
  const SetSketch sketch(query, *v);
  return std::vector(sketch.ball().begin(), sketch.ball().end());
}

}  // namespace twohop
