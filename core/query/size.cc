// The size of a neighbourhood, and the score that follows from it.

#include "core/query/ball.h"
#include "core/traversal/answer_each.h"

namespace twohop {
namespace {

std::optional<SizeAnswer> AnswerSize(Query& query, std::optional<Vertex> v) {
  return v ? std::optional(SizeOf(query, *v)) : std::nullopt;
}

std::optional<ScoreAnswer> AnswerScore(Query& query, std::optional<Vertex> v) {
  const std::optional<SizeAnswer> size = AnswerSize(query, v);
  if (!size) return std::nullopt;
  const auto score = [&](uint64_t ball) { return ScoreOf(DoubledScoreOf(size->degree, ball)); };
  return ScoreAnswer{size->degree, score(size->size), score(size->lower), score(size->upper),
                     size->exact};
}

std::vector<uint8_t> AnswerSketch(Query& query, std::optional<Vertex> v) {
  if (!v) return {};
  const SetSketch sketch(query, *v);
  return {sketch.ball().begin(), sketch.ball().end()};
}

}  // namespace

absl::StatusOr<SizeAnswers> Graph::Sizes(std::span<const std::string_view> ids,
                                         const QueryOptions& options) const {
  return AnswerEach<SizeAnswers>(*this, ids, "vertex", options, AnswerSize);
}

absl::StatusOr<ScoreAnswers> Graph::Scores(std::span<const std::string_view> ids,
                                           const QueryOptions& options) const {
  return AnswerEach<ScoreAnswers>(*this, ids, "vertex", ForScores(options), AnswerScore);
}

std::optional<std::vector<uint8_t>> Graph::Sketch(std::string_view id) const {
  const absl::StatusOr<std::vector<uint8_t>> registers = AnswerOne(*this, id, {}, AnswerSketch);
  return registers.ok() && !registers->empty() ? std::optional(*registers) : std::nullopt;
}

}  // namespace twohop
