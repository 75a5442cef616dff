// The size of a neighbourhood, and the score that follows from it.

#include "core/query/answer_each.h"
#include "core/query/ball.h"
#include "core/query/long_search.h"

namespace twohop {
namespace {

absl::StatusOr<std::optional<SizeAnswer>> AnswerSize(Query& query, std::string_view id) {
  const std::optional<Vertex> v = query.Find(id);
  if (!v) return std::nullopt;
  if (query.mode() != Mode::kExact || query.set() == Neighbourhood::kB1) {
    return Ball(query, *v).AsAnswer();
  }
  TWOHOP_ASSIGN(const SearchResult found, Search(query, {&*v, 1}, Query::ScratchSet(0)));
  if (query.WasDeleted(*v)) return std::nullopt;
  return SizeAnswer{found.neighbours, found.size, found.size, found.size, true};
}

absl::StatusOr<std::optional<ScoreAnswer>> AnswerScore(Query& query, std::string_view id) {
  TWOHOP_ASSIGN(const std::optional<SizeAnswer> size, AnswerSize(query, id));
  if (!size) return std::nullopt;
  const auto score = [&](uint64_t ball) { return ScoreOf(DoubledScoreOf(size->degree, ball)); };
  return ScoreAnswer{size->degree, score(size->size), score(size->lower), score(size->upper),
                     size->exact};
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
  const QueryOptions options;
  const Query query(*this, options);
  const std::optional<Vertex> v = query.Find(id);
  if (!v) return std::nullopt;
  const SetSketch sketch(query, *v);
  return std::vector(sketch.ball().begin(), sketch.ball().end());
}

}  // namespace twohop
