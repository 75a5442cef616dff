#include "core/view/excerpt_fetcher.h"

#include <algorithm>
#include <bit>

#include "common/status.h"

namespace twohop {
namespace {

// A new vertex takes this much besides its text, with its share of the tables and scratch sets.
constexpr uint64_t kBytesPerNumbered = 128;

bool IsForEveryPartition(Topic topic) { return topic >= Topic::kTwoBall; }

absl::Status MalformedReply() { return absl::InternalError("a partition's reply is malformed"); }

}  // namespace

absl::Status ExcerptFetcher::Fetch(std::span<const Excerpt::Question> questions) {
  while (!questions.empty() || !excerpt_->totals_) {
    TWOHOP_ASSIGN(const size_t asked, RunRound(questions));
    questions = questions.subspan(asked);
  }
  return absl::OkStatus();
}

absl::StatusOr<size_t> ExcerptFetcher::RunRound(std::span<const Excerpt::Question> questions) {
  constexpr uint64_t kMostBytesPerReply = uint64_t{2} << 20;
  const bool is_first = !excerpt_->totals_;
  const size_t partitions = excerpt_->options_->partitions;
  std::string start;
  PutProjection(excerpt_->projection_, start);
  Peers::Messages messages(partitions, is_first ? std::optional(start) : std::nullopt);
  std::vector<uint64_t> expected(partitions);
  const size_t most_bytes = excerpt_->peers_->max_question_bytes();
  size_t count = 0;
  for (bool full = false; count < questions.size() && !full; ++count) {
    const Excerpt::Question& question = questions[count];
    const bool to_all = IsForEveryPartition(question.topic);
    const size_t first = to_all ? 0 : excerpt_->names_[question.vertex].owner;
    for (size_t i = first; i < (to_all ? partitions : first + 1); ++i) {
      std::optional<std::string>& message = messages[i];
      Pose(question, message ? *message : message.emplace(start));
      expected[i] += ReplyBytes(question);
      full = full || message->size() >= most_bytes || expected[i] >= kMostBytesPerReply;
    }
  }
  TWOHOP_TRY(Reserve(count * (sizeof(Excerpt::Ball) + excerpt_->options_->registers)));
  for (const Excerpt::Question& question : questions.first(count)) Expect(question);
  TWOHOP_ASSIGN(Peers::Messages replies,
                excerpt_->peers_->Ask(std::move(messages), expected, settling_, *options_));

  reserved_ = 0;
  Totals sum;
  for (std::optional<std::string>& reply : replies) {
    if (!reply) continue;
    ByteReader fields(*reply);
    TWOHOP_TRY(NoteTotals(TakeTotals(fields), sum));
    while (!fields.rest().empty()) TWOHOP_TRY(TakeFact(fields));
    if (!fields.ok()) return MalformedReply();
    reply.reset();
  }
  if (is_first) excerpt_->totals_ = sum;
  return count;
}

void ExcerptFetcher::Pose(const Excerpt::Question& question, std::string& message) const {
  const auto id_of = [&](Vertex v) {
    if (question.topic == Topic::kMatches) return Key::Of(excerpt_->listed_text_);
    return question.topic < Topic::kLeaders ? excerpt_->dictionary_.KeyOf(v) : Key();
  };
  PutTopic(question.topic, id_of(question.from_head ? question.argument : question.vertex),
           message);
  Put(question.argument, message);
  if (IsOfAnEdge(question.topic))
    PutId(id_of(question.from_head ? question.vertex : question.argument), message);
}

uint64_t ExcerptFetcher::ReplyBytes(const Excerpt::Question& question) const {
  const uint64_t id = 8 + excerpt_->text_bytes_ / std::max<uint64_t>(excerpt_->size(), 1);
  const uint64_t fact = 2 * (id + 10);
  const GraphOptions& graph = *excerpt_->options_;
  switch (question.topic) {
    case Topic::kOut:
    case Topic::kIn: {
      const Excerpt::Known& known = facts_->known[question.vertex];
      const uint32_t degree = known.degrees[question.topic == Topic::kIn ? 1 : 0];
      return fact + id * std::min(question.argument, known.has_degrees ? degree : UINT32_MAX);
    }
    case Topic::kOneBall:
    case Topic::kTwoBall:
    case Topic::kBounds:
      return fact + graph.registers;
    case Topic::kLeaders:
      return id * question.argument;
    case Topic::kVertices:
    case Topic::kMatches:
      return id * excerpt_->totals().vertices / std::bit_floor(question.argument) /
             graph.partitions;
    default:
      return fact;
  }
}

void ExcerptFetcher::Expect(const Excerpt::Question& question) {
  if (question.topic < Topic::kLeaders) facts_->known[question.vertex].asked = 0;
  if (question.topic == Topic::kTwoBall) {
    const uint32_t sketch = excerpt_->BallOf(question.vertex).sketch = NewSketch();
    AddHash(facts_->sketches.Row(sketch - 1), excerpt_->hash(question.vertex));
  } else if (question.topic == Topic::kBounds) {
    excerpt_->BallOf(question.vertex).bounds = Excerpt::Bounds();
  } else if (question.topic == Topic::kLeaders) {
    excerpt_->leaders_ = {.asked_for = question.argument};
  } else if (question.topic >= Topic::kVertices) {
    excerpt_->listed_vertices_ = true;
  }
}

absl::Status ExcerptFetcher::NoteTotals(const Totals& part, Totals& sum) {
  if (!excerpt_->position_) excerpt_->horizon_ = part.horizon;
  const Position before = excerpt_->position_.value_or(part.position);
  excerpt_->position_ = {
      std::min(before.sequence, part.position.sequence),
      before.settled && part.position.settled && before.sequence == part.position.sequence};
  if (excerpt_->position_->settled && part.horizon != excerpt_->horizon_) {
    return absl::FailedPreconditionError(
        "the partitions have read the same changes but have different horizons, as when --window "
        "was lengthened at different moments; start them all from one set of snapshots, with "
        "--from-snapshots");
  }
  sum.position = *excerpt_->position_;
  sum.horizon = excerpt_->horizon_ = std::min(excerpt_->horizon_, part.horizon);
  sum.vertices += part.vertices;
  sum.edges += part.edges;
  sum.pending_red_edges += part.pending_red_edges;
  sum.pending_repairs += part.pending_repairs;
  sum.stale_share_of_hubs = std::max(sum.stale_share_of_hubs, part.stale_share_of_hubs);
  return absl::OkStatus();
}

absl::Status ExcerptFetcher::Reserve(uint64_t bytes) {
  constexpr uint64_t kAtOnce = uint64_t{1} << 20;
  if (bytes > reserved_ && options_->reserve_memory) {
    // A table that is about to double is not in `bytes`.
    const uint64_t tables = excerpt_->id_pool_.imminent_bytes() + 40 * facts_->arcs.capacity() +
                            50 * facts_->times.capacity();
    reserved_ = std::max(bytes, kAtOnce);
    TWOHOP_TRY(options_->reserve_memory(reserved_ + tables));
  }
  reserved_ -= std::min(bytes, reserved_);
  return absl::OkStatus();
}

uint32_t ExcerptFetcher::NewSketch() {
  facts_->sketches.Append();
  return static_cast<uint32_t>(facts_->sketches.size());
}

absl::Status ExcerptFetcher::TakeFact(ByteReader& fields) {
  const auto topic = static_cast<Topic>(fields.Get<uint8_t>());
  const Key id = TakeId(fields);
  TWOHOP_TRY(Reserve(2 * (kBytesPerNumbered + id.text.size()) +
                     (topic == Topic::kOneBall ? excerpt_->options_->registers : 0)));
  const Vertex v = topic < Topic::kLeaders ? excerpt_->Number(id) : kNoVertex;
  switch (topic) {
    case Topic::kDegrees:
      TakeDegrees(fields, v);
      break;
    case Topic::kOut:
    case Topic::kIn:
      return TakeNeighbours(fields, v, topic == Topic::kIn ? 1 : 0);
    case Topic::kOneBall: {
      uint32_t& sketch = facts_->known[v].one_ball;
      if (sketch == 0) sketch = NewSketch();
      std::ranges::copy(TakeSketch(fields), facts_->sketches.Row(sketch - 1).begin());
      break;
    }
    case Topic::kEdge: {
      const uint64_t arc = excerpt_->ArcKey(v, excerpt_->Number(TakeId(fields)));
      facts_->arcs[arc] = TakeFlag(fields);
      break;
    }
    case Topic::kTime:
      TakeTime(fields, v);
      break;
    case Topic::kTwoBall:
      TakeTwoBall(fields, v);
      break;
    case Topic::kBounds:
      TakeBounds(fields, v);
      break;
    case Topic::kLeaders:
      TWOHOP_TRY(TakeList(fields, excerpt_->leaders_.vertices));
      excerpt_->leaders_.others_at_most += fields.Get<uint64_t>();
      excerpt_->leaders_.incomplete |= TakeFlag(fields);
      break;
    case Topic::kVertices:
      list_.clear();
      return TakeList(fields, list_);
    default:
      return MalformedReply();
  }
  return absl::OkStatus();
}

absl::Status ExcerptFetcher::TakeList(ByteReader& fields, std::vector<Vertex>& list) {
  const auto count = fields.Get<uint32_t>();
  if (count > fields.rest().size()) return MalformedReply();
  TWOHOP_TRY(Reserve((list.size() + count) * 2 * sizeof(Vertex)));
  for (uint32_t i = 0; i < count; ++i) {
    const Key id = TakeId(fields);
    TWOHOP_TRY(Reserve(kBytesPerNumbered + id.text.size()));
    list.push_back(excerpt_->Number(id));
  }
  return absl::OkStatus();
}

// The graph may change between rounds. A list that is here stays, and so does its degree.
void ExcerptFetcher::TakeDegrees(ByteReader& fields, Vertex v) {
  excerpt_->names_[v].absent |= !TakeFlag(fields);
  Excerpt::Known& known = facts_->known[v];
  known.has_degrees = true;
  for (const size_t side : {0, 1}) {
    const auto degree = fields.Get<uint32_t>();
    if (known.whole[side]) continue;
    known.degrees[side] = degree;
    if (degree > 0) continue;
    known.lists[side].Clear(facts_->pool);
    known.whole[side] = true;
  }
}

absl::Status ExcerptFetcher::TakeNeighbours(ByteReader& fields, Vertex v, size_t side) {
  list_.clear();
  TWOHOP_TRY(TakeList(fields, list_));
  const bool whole = TakeFlag(fields);
  Excerpt::Known& known = facts_->known[v];
  if (known.whole[side]) return absl::OkStatus();
  TWOHOP_TRY(Reserve(list_.size() * 3 * sizeof(Vertex)));
  NeighbourSet& neighbours = known.lists[side];
  neighbours.Clear(facts_->pool);
  // A hub is read in slices, which may give a neighbour twice.
  neighbours.AssignDistinct(list_, facts_->pool);
  known.whole[side] = whole;
  if (whole) known.degrees[side] = neighbours.size();
  return absl::OkStatus();
}

void ExcerptFetcher::TakeTime(ByteReader& fields, Vertex source) {
  const uint64_t arc = excerpt_->ArcKey(source, excerpt_->Number(TakeId(fields)));
  facts_->times[arc] = TakeFlag(fields) ? std::optional(fields.Get<int64_t>()) : std::nullopt;
}

RegistersView ExcerptFetcher::TakeSketch(ByteReader& fields) const {
  return fields.GetAll<uint8_t>(excerpt_->options_->registers);
}

void ExcerptFetcher::TakeTwoBall(ByteReader& fields, Vertex v) {
  Excerpt::Ball& ball = excerpt_->BallOf(v);
  ball.pending_growth += fields.Get<double>();
  ball.pending_shrinkage += fields.Get<double>();
  const RegistersView part = TakeSketch(fields);
  if (ball.sketch > 0 && fields.ok()) Unite(facts_->sketches.Row(ball.sketch - 1), part);
}

void ExcerptFetcher::TakeBounds(ByteReader& fields, Vertex v) {
  const bool summed = TakeFlag(fields);
  const auto degrees = fields.Get<uint64_t>();
  const Vertex anchor = excerpt_->Number(TakeId(fields));
  std::optional<Excerpt::Bounds>& bounds = excerpt_->BallOf(v).bounds;
  if (!bounds) return;
  bounds->summed = bounds->summed && summed;
  bounds->degrees += degrees;
  bounds->anchors.push_back(anchor);
}

}  // namespace twohop
