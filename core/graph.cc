#include "twohop/graph.h"

#include <shared_mutex>

#include <absl/strings/str_cat.h>

#include "core/engine.h"
#include "core/query/answering.h"
#include "core/query/query.h"
#include "core/query/two_ball.h"

namespace twohop {
namespace {

absl::Status CheckAskedId(std::string_view id, const char* item, size_t index) {
  const absl::Status status = CheckId(id);
  if (status.ok()) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(item, " ", index + 1, ": ", status.message()));
}

template <typename Answers, typename Question, typename Answer>
absl::StatusOr<Answers> AnswerEach(const Engine& engine, std::span<const Question> questions,
                                   const QueryOptions& options, Answer answer) {
  Answers result;
  result.answers.reserve(questions.size());
  Query query(engine, options);
  for (const Question& question : questions) {
    if (!result.answers.empty()) {
      if (absl::Status status = query.Pause(); !status.ok()) return status;
    }
    const auto one = answer(query, question);
    if (!one.ok()) return one.status();
    result.answers.push_back(*one);
  }
  result.position = query.position();
  return result;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Graph>> Graph::Create(const GraphOptions& options) {
  if (absl::Status status = CheckOptions(options); !status.ok()) return status;
  return std::unique_ptr<Graph>(new Graph(options));
}

Graph::Graph(const GraphOptions& options) : engine_(std::make_unique<Engine>(options)) {}

Graph::~Graph() = default;

absl::StatusOr<EdgeCounts> Graph::Apply(const EdgeBatch& batch) { return engine_->Apply(batch); }

void Graph::Settle() {
  while (!SettleSome()) {
  }
}

bool Graph::SettleSome() { return engine_->SettleSome(); }

absl::StatusOr<SizeAnswers> Graph::Sizes(std::span<const std::string_view> ids,
                                         const QueryOptions& options) const {
  for (size_t i = 0; i < ids.size(); ++i) {
    if (absl::Status status = CheckAskedId(ids[i], "vertex", i); !status.ok()) return status;
  }
  return AnswerEach<SizeAnswers>(*engine_, ids, options, AnswerSize);
}

absl::StatusOr<JaccardAnswers> Graph::Jaccards(std::span<const IdPair> pairs,
                                               const QueryOptions& options) const {
  for (size_t i = 0; i < pairs.size(); ++i) {
    for (const std::string_view id : {pairs[i].first, pairs[i].second}) {
      if (absl::Status status = CheckAskedId(id, "pair", i); !status.ok()) return status;
    }
  }
  return AnswerEach<JaccardAnswers>(*engine_, pairs, options, [](Query& query, const IdPair& pair) {
    return AnswerJaccard(query, pair.first, pair.second);
  });
}

absl::StatusOr<Ranking> Graph::Top(size_t h, const QueryOptions& options) const {
  const size_t capacity = engine_->options().top_capacity;
  if (h == 0 || h > capacity) {
    return absl::InvalidArgumentError(
        absl::StrCat("h must be from 1 to the top capacity, ", capacity, ", not ", h));
  }
  Query query(*engine_, options);
  if (options.mode == Mode::kExact) return TopRescored(query, h);
  return TopBySketch(query, h);
}

std::optional<std::vector<uint8_t>> Graph::Sketch(std::string_view id) const {
  const std::shared_lock turn(engine_->turns());
  const std::optional<Vertex> v = engine_->store().Find(id);
  if (!v) return std::nullopt;
  const TwoBall ball(*engine_, *v);
  return std::vector(ball.registers().begin(), ball.registers().end());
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
