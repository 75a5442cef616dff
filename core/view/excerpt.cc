#include "core/view/excerpt.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "core/view/excerpt_fetcher.h"

namespace twohop {
namespace {

constexpr NeighbourSet kNoNeighbours;

}  // namespace

Excerpt::Excerpt(const GraphOptions& options, Peers& peers, const Projection& projection)
    : options_(&options),
      peers_(&peers),
      projection_(projection),
      facts_(std::make_unique<Facts>(options.registers)) {}

Vertex Excerpt::Number(const Key& id) {
  if (const std::optional<Row> row = dictionary_.Find(id)) return *row;
  names_.Append() = {HashVertex(id.word, options_->seed, options_->registers),
                     static_cast<uint16_t>(Partition::Of(*options_).OwnerOf(id.word))};
  facts_->known.Append();
  text_bytes_ += id.text.size();
  return dictionary_.Add(id);
}

void Excerpt::Miss(const Question& question) {
  ++misses_;
  if (!IsOfAnEdge(question.topic) && question.topic < Topic::kLeaders) {
    uint8_t& asked = facts_->known[question.vertex].asked;
    const auto bit = static_cast<uint8_t>(1 << static_cast<int>(question.topic));
    if ((std::exchange(asked, asked | bit) & bit) != 0) return;
  }
  questions_.push_back(question);
}

// Every partition states its totals in the first round, whatever the questions.
const Totals& Excerpt::totals() {
  static constexpr Totals kNone;
  if (totals_) return *totals_;
  ++misses_;
  return kNone;
}

uint32_t Excerpt::Degree(Vertex v, bool in) {
  const Known& known = facts_->known[v];
  if (!known.has_degrees) Miss({Topic::kDegrees, v});
  return known.degrees[in && options_->directed ? 1 : 0];
}

// Until the degree is known, the reader has had no chance to decide against a long list.
const NeighbourSet& Excerpt::Neighbours(Vertex v, bool in, uint32_t at_least) {
  constexpr uint32_t kUnseenList = 256;
  const Known& known = facts_->known[v];
  const size_t side = in && options_->directed ? 1 : 0;
  if (known.whole[side] || known.lists[side].size() >= at_least) return known.lists[side];
  Miss({side == 1 ? Topic::kIn : Topic::kOut, v, known.has_degrees ? at_least : kUnseenList});
  return kNoNeighbours;
}

uint64_t Excerpt::ArcKey(Vertex tail, Vertex head) const {
  if (!options_->directed && tail > head) std::swap(tail, head);
  return uint64_t{tail} << 32 | head;
}

bool Excerpt::HasNeighbour(Vertex v, bool in, Vertex x) {
  Known& known = facts_->known[v];
  const size_t side = in && options_->directed ? 1 : 0;
  if (known.whole[side]) return known.lists[side].Contains(x);
  const size_t other_side = options_->directed ? 1 - side : 0;
  if (const Known& other = facts_->known[x]; other.whole[other_side])
    return other.lists[other_side].Contains(v);
  const auto found = facts_->arcs.find(in ? ArcKey(x, v) : ArcKey(v, x));
  if (found != facts_->arcs.end()) return found->second;
  // Once the questions have cost about as much as the list would, it takes the list.
  if (known.has_degrees && ++known.probes > known.degrees[side] / 4) {
    Neighbours(v, in, UINT32_MAX);
  } else {
    Miss({Topic::kEdge, v, x, in});
  }
  return false;
}

std::optional<int64_t> Excerpt::TimeOf(Vertex source, Vertex target) {
  const auto found = facts_->times.find(ArcKey(source, target));
  if (found != facts_->times.end()) return found->second;
  Miss({Topic::kTime, source, target});
  return std::nullopt;
}

RegistersView Excerpt::OneBall(Vertex v, Registers buffer) {
  const Known& known = facts_->known[v];
  if (known.one_ball > 0) return facts_->sketches.Row(known.one_ball - 1);
  std::ranges::fill(buffer, 0);
  AddHash(buffer, hash(v));
  if (known.whole[0]) {
    known.lists[0].ForEach([&](Vertex x) { AddHash(buffer, hash(x)); });
  } else {
    Miss({Topic::kOneBall, v});
  }
  return buffer;
}

Excerpt::Ball& Excerpt::BallOf(Vertex v) {
  uint32_t& index = facts_->known[v].ball;
  if (index == 0) {
    facts_->balls.emplace_back();
    index = static_cast<uint32_t>(facts_->balls.size());
  }
  return facts_->balls[index - 1];
}

std::pair<double, double> Excerpt::CopyTwoBall(Vertex v, Registers into) {
  const Ball& ball = BallOf(v);
  if (ball.sketch > 0) {
    std::ranges::copy(facts_->sketches.Row(ball.sketch - 1), into.begin());
  } else {
    Miss({Topic::kTwoBall, v});
    std::ranges::fill(into, 0);
    AddHash(into, hash(v));
  }
  return {ball.pending_growth, ball.pending_shrinkage};
}

// Whoever wants the bounds is likely to want the sketch next, so both come in one round. Until
// then, the ball seems too large for a search.
const Excerpt::Bounds& Excerpt::BoundsOf(Vertex v, bool summed) {
  static const Bounds unknown{.degrees = UINT64_MAX / 2};
  const Ball& ball = BallOf(v);
  if (ball.bounds && (ball.bounds->summed || !summed)) return *ball.bounds;
  Miss({Topic::kBounds, v, ball.bounds ? 1U : 0U});
  if (ball.sketch == 0) Miss({Topic::kTwoBall, v});
  return unknown;
}

const Excerpt::Leaders& Excerpt::LeadersOf(size_t count) {
  if (leaders_.asked_for == count) return leaders_;
  Miss({Topic::kLeaders, 0, static_cast<uint32_t>(count)});
  return leaders_ = {};
}

// A slice is chosen by the vertices' registers, so there can be as many as the smallest sketch has.
void Excerpt::ListVertices(std::string_view text) {
  constexpr uint64_t kVerticesPerSlice = 1 << 19;
  const uint64_t vertices = totals().vertices;
  if (listed_vertices_ || !totals_) return;
  const auto slices =
      static_cast<uint32_t>(std::min<uint64_t>(std::bit_ceil(vertices / kVerticesPerSlice), 64));
  listed_text_ = text;
  for (uint32_t i = 0; i < slices; ++i)
    Miss({text.empty() ? Topic::kVertices : Topic::kMatches, 0, slices + i});
}

absl::Status Excerpt::Fetch(Settling settling, const QueryOptions& options) {
  misses_ = 0;
  return ExcerptFetcher(*this, settling, options).Fetch(std::exchange(questions_, {}));
}

void Excerpt::ForgetFacts() {
  facts_ = std::make_unique<Facts>(options_->registers);
  facts_->known.Resize(size());
}

size_t Excerpt::FactBytes() const {
  constexpr size_t kBytesPerArc = 17;
  constexpr size_t kBytesPerTime = 25;
  return facts_->pool.MemoryBytes() + facts_->sketches.MemoryBytes() +
         facts_->balls.size() * sizeof(Ball) + facts_->arcs.capacity() * kBytesPerArc +
         facts_->times.capacity() * kBytesPerTime;
}

size_t Excerpt::MemoryBytes() const {
  return FactBytes() + facts_->known.MemoryBytes() + id_pool_.MemoryBytes() +
         dictionary_.MemoryBytes() + names_.MemoryBytes();
}

}  // namespace twohop
