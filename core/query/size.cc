// The size of a neighbourhood, how much of it is tagged, and the score that follows from it.

#include "core/query/ball.h"
#include "core/query/tagged_count.h"
#include "core/traversal/answer_each.h"
#include "core/traversal/loops.h"

namespace twohop {
namespace {

SizeAnswer WithTagged(SizeAnswer size, const Count& tagged) {
  size.exact = size.exact && tagged.exact();
  size.tagged = tagged.value;
  size.tagged_lower = tagged.lower;
  size.tagged_upper = tagged.upper;
  return size;
}

SizeAnswer FilteredSizeBySearch(Query& query, Vertex v) {
  const PathRule& paths = query.paths();
  const Search search(query, v, {.listed = true});
  uint64_t size = search.size();
  if (!paths.among.prefixes.empty()) {
    size = 0;
    for (const Vertex x : Each(query, search.members(), Reads::kId))
      size += paths.among(query.view(), x) ? 1 : 0;
  }
  const uint64_t tagged =
      paths.tagged.name().empty() ? 0 : CountTagged(query, search, v, paths.tagged);
  return WithTagged({search.neighbours(), size, size, size, true}, Count::Exactly(tagged));
}

std::optional<SizeAnswer> AnswerSize(Query& query, std::optional<Vertex> v) {
  if (!v) return std::nullopt;
  const PathRule& paths = query.paths();
  if (paths.among.prefixes.empty() && paths.tagged.name().empty()) return SizeOf(query, *v);
  if (query.mode() == Mode::kExact) return FilteredSizeBySearch(query, *v);
  const Ball ball(query, *v);
  const SizeAnswer size = ball.AsAnswer();
  return WithTagged(size, CountTagged(query, ball, paths.tagged));
}

// Returns the name of an option that only a search can honour in a size, or null.
const char* OptionThatNeedsMembers(const QueryOptions& options) {
  if (!options.among.empty()) return "among";
  return !options.tagged.empty() && options.set == Neighbourhood::kB3 ? "tagged with set b3"
                                                                      : nullptr;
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
  if (!options.without.empty())
    return absl::InvalidArgumentError("without is only for lists; a size takes tagged");
  const char* option = OptionThatNeedsMembers(options);
  if (option != nullptr && options.mode == Mode::kSketch) return NeedsSearchError(option);
  if (option != nullptr)
    return AnswerEach<SizeAnswers>(*this, ids, "vertex", BySearch(options), AnswerSize);
  return AnswerEach<SizeAnswers>(*this, ids, "vertex", options, AnswerSize,
                                 /*cheap=*/options.tagged.empty());
}

absl::StatusOr<ScoreAnswers> Graph::Scores(std::span<const std::string_view> ids,
                                           const QueryOptions& options) const {
  TWOHOP_TRY(CheckChoosesNoMembers(options));
  return AnswerEach<ScoreAnswers>(*this, ids, "vertex", ForScores(options), AnswerScore);
}

std::optional<std::vector<uint8_t>> Graph::Sketch(std::string_view id) const {
  const absl::StatusOr<std::vector<uint8_t>> registers = AnswerOne(*this, id, {}, AnswerSketch);
  return registers.ok() && !registers->empty() ? std::optional(*registers) : std::nullopt;
}

}  // namespace twohop
