// The size of a neighbourhood, and the score that follows from it.

#include "core/query/answer_each.h"
#include "core/query/long_search.h"
#include "core/query/three_hops.h"

namespace twohop {
namespace {

absl::StatusOr<std::optional<SizeAnswer>> AnswerSize(Query& query, std::string_view id) {
  const std::optional<Vertex> v = query.Find(id);
  if (!v) return std::nullopt;
  if (HopsOf(query.set()) == 1) {
    const uint64_t degree = query.Ahead(*v).size();
    const uint64_t size = query.set() == Neighbourhood::kB1 ? degree + 1 : degree;
    return SizeAnswer{degree, size, size, size, true};
  }
  SizeAnswer answer;
  if (query.mode() == Mode::kExact) {
    TWOHOP_ASSIGN(const SearchResult found, Search(query, {&*v, 1}, query.ScratchSet(0)));
    answer = {found.neighbours, found.size, found.size, found.size, true};
  } else {
    std::optional<Ball> ball;
    TWOHOP_TRY(MakeBall(query, *v, ball));
    answer = ball->AsAnswer();
  }
  return query.WasDeleted(*v) ? std::nullopt : std::optional(answer);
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
  Query query(*this, options);
  const auto registers = query.Run([&]() -> absl::StatusOr<std::vector<uint8_t>> {
    const std::optional<Vertex> v = query.Find(id);
    if (!v) return absl::NotFoundError("");
    const SetSketch sketch(query, *v);
    return std::vector(sketch.ball().begin(), sketch.ball().end());
  });
  return registers.ok() ? std::optional(*registers) : std::nullopt;
}

}  // namespace twohop
