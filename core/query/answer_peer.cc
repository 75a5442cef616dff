#include "core/query/answer_peer.h"

#include <bit>
#include <cstring>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "common/status.h"
#include "core/query/ball_bounds.h"
#include "core/query/id_matcher.h"
#include "core/query/set_sketch.h"
#include "core/query/top_candidates.h"
#include "core/traversal/list.h"
#include "core/traversal/loops.h"

namespace twohop {
namespace {

Totals OwnTotals(const GraphReader& graph, uint64_t vertices, uint64_t edges) {
  const GraphStats stats = graph.Stats();
  return {stats.position,
          vertices,
          edges,
          stats.pending_red_edges,
          stats.pending_repairs,
          stats.window.horizon,
          graph.StaleShareOfHubs()};
}

struct PeerQuestion {
  Topic topic;
  Key id;
  uint32_t argument;
  Key head;
};

// Replaces `run` with the next few questions.
absl::Status TakeQuestions(ByteReader& fields, std::vector<PeerQuestion>& run) {
  constexpr size_t kQuestionsAtOnce = 64;
  for (run.clear(); run.size() < kQuestionsAtOnce && !fields.rest().empty();) {
    const auto topic = static_cast<Topic>(fields.Get<uint8_t>());
    const Key id = TakeId(fields);
    const auto argument = fields.Get<uint32_t>();
    const Key head = IsOfAnEdge(topic) ? TakeId(fields) : Key();
    if (!fields.ok() || topic > Topic::kMatches || (topic >= Topic::kVertices && argument == 0))
      return absl::InvalidArgumentError("a question is malformed");
    run.push_back({topic, id, argument, head});
  }
  return absl::OkStatus();
}

// Writes one reply. Changes run between two questions, and in the middle of a long list.
class Answerer {
 public:
  explicit Answerer(Query& query) : query_(&query), store_(&query.view().store()), reply_(query) {}

  absl::StatusOr<std::string> Reply(ByteReader fields) {
    Totals totals = OwnTotals(query_->graph(), store_->OwnedVertices(), store_->CountedEdges());
    PutTotals(totals, out_);
    std::vector<PeerQuestion> run;
    while (!fields.rest().empty()) {
      TWOHOP_TRY(TakeQuestions(fields, run));
      PrefetchFor(run);
      for (const PeerQuestion& question : Each(*query_, run)) {
        if (reply_.MakeRoom(kBytesPerAnswer)) Answer(question);
      }
    }
    // Only now is it known whether the graph has stayed settled.
    totals.position = query_->position();
    std::string start;
    PutTotals(totals, start);
    return std::move(out_.replace(0, start.size(), start));
  }

 private:
  // This holds any answer but a long list, or the 1-balls of many neighbours with long ids.
  static constexpr size_t kBytesPerAnswer = 32'768;

  // Most answers are little more than a chain of cache misses: the id, the state, the neighbours.
  void PrefetchFor(std::span<const PeerQuestion> questions) {
    for (const PeerQuestion& question : questions) store_->PrefetchSlot(question.id);
    buffer_.Clear();
    for (const PeerQuestion& question : questions) {
      const std::optional<Vertex> v = store_->Find(question.id);
      if (!v) continue;
      buffer_.Add(*v);
      Prefetch(&store_->state(*v));
      Prefetch(&store_->hash(*v));
      query_->view().PrefetchId(*v);
    }
    for (const Vertex v : buffer_.items()) Prefetch(store_->state(v).out.slots().data());
    for (const Vertex v : buffer_.items()) {
      if (store_->state(v).out.is_hub()) continue;
      for (const Vertex x : store_->state(v).out.slots()) Prefetch(&store_->state(x));
    }
    buffer_.Clear();
  }

  void Answer(const PeerQuestion& question) {
    const auto& [topic, id, argument, head] = question;
    const std::optional<Vertex> v = store_->Find(id);
    if (topic == Topic::kLeaders) {
      StateLeaders(argument);
    } else if (topic >= Topic::kVertices) {
      StateVertices(argument, topic == Topic::kMatches ? id.AsText() : "");
    } else if (topic == Topic::kEdge) {
      const std::optional<Vertex> x = store_->Find(head);
      StateEdge(id, head, v && x && query_->Ahead(*v).Contains(*x));
    } else if (topic == Topic::kTime) {
      const std::optional<Vertex> x = store_->Find(head);
      StateTime(id, head, v && x ? query_->view().TimeOf(*v, *x) : std::nullopt);
    } else if (topic == Topic::kTwoBall) {
      if (v) StateTwoBall(*v);
    } else if (topic == Topic::kBounds) {
      if (v) StateBounds(*v, argument == 1);
    } else if (topic == Topic::kOneBall && v) {
      Describe(*v);
    } else {
      StateDegrees(id, v);
      if (topic != Topic::kDegrees && v) StateNeighbours(id, *v, topic, argument);
    }
  }

  void StateDegrees(const Key& id, std::optional<Vertex> v) {
    PutTopic(Topic::kDegrees, id, out_);
    PutFlag(v.has_value(), out_);
    Put(v ? query_->Ahead(*v).size() : 0, out_);
    Put(v ? query_->Behind(*v).size() : 0, out_);
  }

  void StateEdge(const Key& tail, const Key& head, bool present) {
    PutTopic(Topic::kEdge, tail, out_);
    PutId(head, out_);
    PutFlag(present, out_);
  }

  void StateTime(const Key& source, const Key& target, std::optional<int64_t> time) {
    PutTopic(Topic::kTime, source, out_);
    PutId(target, out_);
    PutFlag(time.has_value(), out_);
    if (time) Put(*time, out_);
  }

  // States the degrees of a vertex, and its 1-ball in the form in which the store keeps that.
  void Describe(Vertex v) {
    const NeighbourSet& neighbours = store_->state(v).out;
    if (neighbours.is_hub() && !described_hubs_.insert(store_->KeyOf(v).word).second) return;
    StateDegrees(store_->KeyOf(v), v);
    PutTopic(neighbours.is_hub() ? Topic::kOneBall : Topic::kOut, store_->KeyOf(v), out_);
    if (neighbours.is_hub()) {
      PutAll(store_->one_ball(v), out_);
      return;
    }
    Put(neighbours.size(), out_);
    for (const Vertex x : neighbours.slots()) query_->view().PrefetchId(x);
    for (const Vertex x : neighbours.slots()) PutId(store_->KeyOf(x), out_);
    PutFlag(true, out_);
  }

  void StateNeighbours(const Key& id, Vertex v, Topic topic, uint32_t most) {
    const Side side = topic == Topic::kIn ? Side::kBehind : Side::kAhead;
    const bool whole = query_->Neighbours(v, side).size() <= most;
    StartList(topic, id);
    for (const Vertex x : EachNeighbour(*query_, v, {.side = side, .reads = Reads::kId})) {
      if (!whole && listed_ == most) break;
      AddToList(x);
    }
    EndList();
    PutFlag(whole, out_);
  }

  // The neighbours that other partitions own are for those to state.
  void StateTwoBall(Vertex v) {
    const NeighbourSet& neighbours = store_->state(v).out;
    const auto is_own = [&](Vertex x) { return store_->Owns(x); };
    if (!neighbours.is_hub() && std::ranges::none_of(neighbours.slots(), is_own)) return;
    const SetSketch sketch(*query_, v, Neighbourhood::kB2);
    PutTopic(Topic::kTwoBall, store_->KeyOf(v), out_);
    PutReal(sketch.PendingGrowth(), out_);
    PutReal(sketch.PendingShrinkage(), out_);
    PutAll(sketch.ball(), out_);
  }

  // It adds what the estimate needs of the anchor, and what a short search would read.
  void StateBounds(Vertex v, bool always_sum) {
    const NeighbourSet& neighbours = store_->state(v).out;
    const bool summed = always_sum || neighbours.size() <= ShardStore::kLargeHubDegree;
    std::span<Vertex> own;
    if (summed) {
      own = neighbours.CopyTo(buffer_);
      own = {own.begin(),
             std::ranges::remove_if(own, [&](Vertex x) { return !store_->Owns(x); }).begin()};
    }
    NeighbourDegrees degrees =
        summed ? ScanDegrees(*store_, v, own) : NeighbourDegrees{AnchorOfLargeHub(*store_, v)};
    // Another partition's vertex has at least the degree that it has here, so it beats all of ours.
    if (!store_->Owns(degrees.anchor)) degrees.anchor = v;
    PutTopic(Topic::kBounds, store_->KeyOf(v), out_);
    PutFlag(summed, out_);
    Put(degrees.sum, out_);
    PutId(store_->KeyOf(degrees.anchor), out_);

    if (store_->Owns(v)) Describe(v);
    if (degrees.anchor != v) {
      Describe(degrees.anchor);
      degrees.sum -= summed ? store_->state(degrees.anchor).out.size() : 0;
      if (store_->directed()) {
        StateEdge(store_->KeyOf(degrees.anchor), store_->KeyOf(v),
                  store_->state(degrees.anchor).out.Contains(v));
      }
    }
    if (std::max<uint64_t>(degrees.sum, own.size()) > Query::kCheapWorkOfSketches) return;
    for (const Vertex x : own) {
      if (x != degrees.anchor) Describe(x);
    }
  }

  void StateLeaders(size_t count) {
    const size_t capacity = query_->graph().options().top_capacity;
    const TopCandidates best = CandidatesFromHeaps(*query_, std::min(count, capacity));
    StartList(Topic::kLeaders, {});
    for (const RankEntry& entry : Each(*query_, best.entries, Reads::kId)) AddToList(entry.vertex);
    EndList();
    Put(best.others_at_most.value_or(0), out_);
    PutFlag(best.incomplete, out_);
  }

  void StateVertices(uint32_t slice, const std::string& text) {
    const IdMatcher matcher(text);
    const uint32_t mask = std::bit_floor(slice) - 1;
    const auto numbers = std::views::iota(Vertex{0}, query_->view().ListVertices());
    StartList(Topic::kVertices, {});
    for (const Vertex v : Each(*query_, numbers, Reads::kNothing)) {
      if (!store_->Has(v) || !store_->Owns(v) || ((store_->hash(v).index ^ slice) & mask) != 0)
        continue;
      if (text.empty() || matcher.MatchOf(store_->Id(v)) != IdMatcher::Match::kNone) AddToList(v);
    }
    EndList();
  }

  // These three write a fact that starts with a list, whose length is not known at first.
  void StartList(Topic topic, const Key& id) {
    PutTopic(topic, id, out_);
    list_start_ = out_.size();
    Put(listed_ = 0, out_);
  }
  void AddToList(Vertex v) {
    PutId(store_->KeyOf(v), out_);
    ++listed_;
    reply_.MakeRoom(2 * kMaxIdBytes);
  }
  void EndList() { std::memcpy(&out_[list_start_], &listed_, sizeof(listed_)); }

  Query* query_;
  const Store* store_;
  List<char, std::string> reply_;
  std::string& out_ = reply_.items();
  size_t list_start_ = 0;
  uint32_t listed_ = 0;
  absl::flat_hash_set<uint64_t> described_hubs_;  // By Key::word.
  Scratch<Vertex> buffer_;
};

}  // namespace

void SetPeers(Graph& graph, Peers& peers) { Engine::Of(graph).set_peers(&peers); }

absl::StatusOr<std::string> AnswerPeer(const Graph& graph, std::string_view questions,
                                       const QueryOptions& options) {
  ByteReader fields(questions);
  const Projection projection = TakeProjection(fields);
  if (!fields.ok()) return absl::InvalidArgumentError("a question is malformed");
  QueryOptions plain{.cancelled = options.cancelled, .reserve_memory = options.reserve_memory};
  if (projection.undirected) plain.direction = Direction::kBoth;
  if (projection.since != kNoTime) plain.edges_since = projection.since;
  const auto answer = [&](Query& query) { return Answerer(query).Reply(fields); };
  return Query::Run<std::string>(graph, plain, answer, /*use_peers=*/false);
}

absl::StatusOr<Totals> TotalsOf(const Graph& graph, Settling settling,
                                const QueryOptions& options) {
  if (Peers* peers = Engine::Of(graph).peers()) {
    Excerpt excerpt(graph.options(), *peers);
    TWOHOP_TRY(excerpt.Fetch(settling, options));
    return excerpt.totals();
  }
  const GraphReader reader(graph);
  return OwnTotals(reader, reader.store().VertexCount(), reader.store().EdgeCount());
}

}  // namespace twohop
