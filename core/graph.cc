#include "twohop/graph.h"

#include <shared_mutex>

#include <absl/strings/str_cat.h>

#include "common/status.h"
#include "core/engine.h"
#include "core/query/answering.h"
#include "core/query/query.h"

namespace twohop {
namespace {

absl::Status CheckAskedId(std::string_view id, const char* item, size_t index) {
  const absl::Status status = CheckId(id);
  if (status.ok()) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(item, " ", index + 1, ": ", status.message()));
}

absl::Status CheckAskedIds(std::span<const std::string_view> ids, const char* item) {
  for (size_t i = 0; i < ids.size(); ++i) TWOHOP_TRY(CheckAskedId(ids[i], item, i));
  return absl::OkStatus();
}

absl::Status CheckH(size_t h, size_t capacity) {
  if (h > 0 && h <= capacity) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("h must be from 1 to the top capacity, ", capacity, ", not ", h));
}

absl::Status CheckSimilar(const SimilarOptions& similar) {
  constexpr size_t kMost = size_t{1} << 32;
  if (similar.n == 0 || similar.n > kMost || similar.max_candidates == 0 ||
      similar.max_candidates > kMost) {
    return absl::InvalidArgumentError("n and max_candidates must be from 1 to 2^32");
  }
  if (similar.min_jaccard >= 0 && similar.min_jaccard <= 1) {
    return similar.candidates ? CheckAskedIds(*similar.candidates, "candidate") : absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      absl::StrCat("min_jaccard must be from 0 to 1, not ", similar.min_jaccard));
}

QueryOptions ForScores(QueryOptions options) {
  options.set = Neighbourhood::kB2;
  return options;
}

std::array<std::string_view, 1> IdsIn(std::string_view id) { return {id}; }
std::array<std::string_view, 2> IdsIn(const Graph::IdPair& pair) {
  return {pair.first, pair.second};
}

template <typename Question>
std::vector<Vertex> VerticesIn(const Store& store, std::span<const Question> questions) {
  std::vector<Vertex> vertices;
  for (const Question& question : questions) {
    for (const std::string_view id : IdsIn(question)) {
      if (const std::optional<Vertex> v = store.Find(id)) vertices.push_back(*v);
    }
  }
  return vertices;
}

template <typename Answers, typename Question, typename Answer>
absl::StatusOr<Answers> AnswerEach(const Engine& engine, std::span<const Question> questions,
                                   const QueryOptions& options, Answer answer) {
  Answers result;
  result.answers.reserve(questions.size());
  Query query(engine, options);
  if (query.NeedsPeers()) TWOHOP_TRY(query.Gather(VerticesIn(query.store(), questions)));
  for (const Question& question : questions) {
    if (!result.answers.empty()) TWOHOP_TRY(query.Pause());
    TWOHOP_ASSIGN(result.answers.emplace_back(), answer(query, question));
  }
  result.position = query.position();
  return result;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Graph>> Graph::Create(const GraphOptions& options) {
  TWOHOP_TRY(CheckOptions(options));
  return std::unique_ptr<Graph>(new Graph(options));
}

Graph::Graph(const GraphOptions& options) : engine_(std::make_unique<Engine>(options)) {}

Graph::~Graph() = default;

absl::StatusOr<EdgeCounts> Graph::Apply(const EdgeBatch& batch, uint64_t steps) {
  return engine_->Apply(batch, steps);
}

void Graph::Settle() {
  while (!SettleSome()) {
  }
}

bool Graph::SettleSome() { return engine_->SettleSome(); }

absl::StatusOr<SizeAnswers> Graph::Sizes(std::span<const std::string_view> ids,
                                         const QueryOptions& options) const {
  TWOHOP_TRY(CheckAskedIds(ids, "vertex"));
  return AnswerEach<SizeAnswers>(*engine_, ids, options, AnswerSize);
}

absl::StatusOr<JaccardAnswers> Graph::Jaccards(std::span<const IdPair> pairs,
                                               const QueryOptions& options) const {
  for (size_t i = 0; i < pairs.size(); ++i) {
    TWOHOP_TRY(CheckAskedId(pairs[i].first, "pair", i));
    TWOHOP_TRY(CheckAskedId(pairs[i].second, "pair", i));
  }
  return AnswerEach<JaccardAnswers>(*engine_, pairs, options, [](Query& query, const IdPair& pair) {
    return AnswerJaccard(query, pair.first, pair.second);
  });
}

absl::StatusOr<ReachAnswer> Graph::Reach(std::span<const std::string_view> ids,
                                         const QueryOptions& options) const {
  TWOHOP_TRY(CheckAskedIds(ids, "vertex"));
  if (options.set == Neighbourhood::kL2)
    return absl::InvalidArgumentError("reach is of B1 or B2, not of L2");
  Query query(*engine_, options);
  return AnswerReach(query, ids);
}

absl::StatusOr<SimilarAnswer> Graph::Similar(std::string_view id, const SimilarOptions& similar,
                                             const QueryOptions& options) const {
  TWOHOP_TRY(InContext("vertex", CheckId(id)));
  TWOHOP_TRY(CheckSimilar(similar));
  Query query(*engine_, options);
  return AnswerSimilar(query, id, similar);
}

absl::StatusOr<ScoreAnswers> Graph::Scores(std::span<const std::string_view> ids,
                                           const QueryOptions& options) const {
  TWOHOP_TRY(CheckAskedIds(ids, "vertex"));
  return AnswerEach<ScoreAnswers>(*engine_, ids, ForScores(options), AnswerScore);
}

absl::StatusOr<Ranking> Graph::Top(size_t h, const QueryOptions& options) const {
  TWOHOP_TRY(CheckH(h, engine_->options().top_capacity));
  const QueryOptions for_scores = ForScores(options);
  Query query(*engine_, for_scores);
  return options.mode == Mode::kExact ? TopRescored(query, h) : TopBySketch(query, h);
}

absl::StatusOr<Ranking> Graph::TopHarmonic(size_t h, const QueryOptions& options) const {
  TWOHOP_TRY(CheckH(h, engine_->options().top_capacity));
  Query query(*engine_, options);
  return TopByHarmonic(query, h);
}

std::optional<std::vector<uint8_t>> Graph::Sketch(std::string_view id) const {
  const QueryOptions options;
  const Query query(*engine_, options);
  const std::optional<Vertex> v = query.store().Find(id);
  if (!v) return std::nullopt;
  const SetSketch sketch(query, *v);
  return std::vector(sketch.ball().begin(), sketch.ball().end());
}

Position Graph::position() const {
  const std::shared_lock turn(engine_->turns());
  return engine_->position();
}

GraphStats Graph::Stats() const {
  const std::shared_lock turn(engine_->turns());
  return engine_->Stats();
}

const GraphOptions& Graph::options() const { return engine_->options(); }

}  // namespace twohop
