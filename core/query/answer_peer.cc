#include "core/query/answer_peer.h"

#include <bit>
#include <cstring>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "common/status.h"
#include "core/query/ball_bounds.h"
#include "core/query/set_sketch.h"
#include "core/query/top_candidates.h"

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
    const Key head = topic == Topic::kEdge ? TakeId(fields) : Key();
    if (!fields.ok() || topic > Topic::kVertices || (topic == Topic::kVertices && argument == 0))
      return absl::InvalidArgumentError("a question is malformed");
    run.push_back({topic, id, argument, head});
  }
  return absl::OkStatus();
}

// Writes one reply. Changes run between two questions, and in the middle of a long list.
class Answerer {
 public:
  explicit Answerer(Query& query) : query_(&query), store_(&query.view().store()) {}

  absl::StatusOr<std::string> Answer(std::string_view questions) {
    Totals totals = OwnTotals(query_->graph(), store_->OwnedVertices(), store_->CountedEdges());
    PutTotals(totals, out_);
    std::vector<PeerQuestion> run;
    for (ByteReader fields(questions); !fields.rest().empty();) {
      TWOHOP_TRY(TakeQuestions(fields, run));
      PrefetchFor(run);
      for (const PeerQuestion& question : run) {
        TWOHOP_TRY(MakeRoom());
        TWOHOP_TRY(AnswerOne(question));
      }
    }
    // Only now is it known whether the graph has stayed settled.
    totals.position = query_->position();
    std::string start;
    PutTotals(totals, start);
    return std::move(out_.replace(0, start.size(), start));
  }

 private:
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
      PrefetchId(*v);
    }
    for (const Vertex v : buffer_.items()) Prefetch(store_->state(v).out.slots().data());
    for (const Vertex v : buffer_.items()) {
      if (store_->state(v).out.is_hub()) continue;
      for (const Vertex x : store_->state(v).out.slots()) Prefetch(&store_->state(x));
    }
    buffer_.Clear();
  }

  absl::Status AnswerOne(const PeerQuestion& question) {
    const auto& [topic, id, argument, head] = question;
    if (topic == Topic::kLeaders) return StateLeaders(argument);
    if (topic == Topic::kVertices) return StateVertices(argument);

    const std::optional<Vertex> v = store_->Find(id);
    if (topic == Topic::kEdge) {
      const std::optional<Vertex> x = store_->Find(head);
      StateEdge(id, head, v && x && store_->state(*v).out.Contains(*x));
    } else if (topic == Topic::kTwoBall) {
      if (v) StateTwoBall(*v);
    } else if (topic == Topic::kBounds) {
      if (v) StateBounds(*v, argument == 1);
    } else if (topic == Topic::kOneBall && v) {
      Describe(*v);
    } else {
      StateDegrees(id, v);
      if (topic != Topic::kDegrees && v) return StateNeighbours(*v, topic, argument);
    }
    return absl::OkStatus();
  }

  void StateDegrees(const Key& id, std::optional<Vertex> v) {
    PutTopic(Topic::kDegrees, id, out_);
    PutFlag(v.has_value(), out_);
    Put(v ? store_->state(*v).out.size() : 0, out_);
    Put(v ? store_->in_neighbours(*v).size() : 0, out_);
  }

  void StateEdge(const Key& tail, const Key& head, bool present) {
    PutTopic(Topic::kEdge, tail, out_);
    PutId(head, out_);
    PutFlag(present, out_);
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
    for (const Vertex x : neighbours.slots()) PrefetchId(x);
    for (const Vertex x : neighbours.slots()) PutId(store_->KeyOf(x), out_);
    PutFlag(true, out_);
  }

  absl::Status StateNeighbours(Vertex v, Topic topic, uint32_t most) {
    const auto neighbours = [&]() -> const NeighbourSet& {
      return topic == Topic::kIn ? store_->in_neighbours(v) : store_->state(v).out;
    };
    const uint64_t erasures = store_->erasures();
    const bool whole = neighbours().size() <= most;
    PutTopic(topic, store_->KeyOf(v), out_);
    StartList();
    for (NeighbourSet::Cursor cursor;
         !cursor.done && (whole || listed_ < most) && !store_->ErasedSince(v, erasures);) {
      neighbours().VisitSlice(cursor, [&](std::span<const Vertex> slots) {
        Pipeline(
            slots, [&](Vertex x) { PrefetchId(x != kNoVertex ? x : v); },
            [&](Vertex x) {
              if (x != kNoVertex && (whole || listed_ < most)) List(x);
            });
      });
      if (!cursor.done) TWOHOP_TRY(MakeRoom());
    }
    EndList();
    PutFlag(whole, out_);
    return absl::OkStatus();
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

  absl::Status StateLeaders(size_t count) {
    const size_t capacity = query_->graph().options().top_capacity;
    TWOHOP_ASSIGN(const TopCandidates best,
                  CandidatesFromHeaps(*query_, std::min(count, capacity)));
    PutTopic(Topic::kLeaders, {}, out_);
    StartList();
    for (const RankEntry& entry : best.entries) {
      if (!query_->WasDeleted(entry.vertex)) List(entry.vertex);
      if (listed_ % 64 == 0) TWOHOP_TRY(MakeRoom());
    }
    EndList();
    Put(best.others_at_most.value_or(0), out_);
    PutFlag(best.incomplete, out_);
    return absl::OkStatus();
  }

  absl::Status StateVertices(uint32_t slice) {
    const uint32_t mask = std::bit_floor(slice) - 1;
    PutTopic(Topic::kVertices, {}, out_);
    StartList();
    for (Vertex v = 0, limit = static_cast<Vertex>(store_->VertexLimit()); v < limit; ++v) {
      if (v % NeighbourSet::kSliceSlots == 0) TWOHOP_TRY(MakeRoom());
      if (store_->Has(v) && store_->Owns(v) && ((store_->hash(v).index ^ slice) & mask) == 0)
        List(v);
    }
    EndList();
    return absl::OkStatus();
  }

  // These three write a list whose length is not known at its start.
  void StartList() {
    list_start_ = out_.size();
    Put(listed_ = 0, out_);
  }
  void List(Vertex v) {
    PutId(store_->KeyOf(v), out_);
    ++listed_;
  }
  void EndList() { std::memcpy(&out_[list_start_], &listed_, sizeof(listed_)); }

  void PrefetchId(Vertex v) const {
    store_->owner(v).dictionary.PrefetchName(store_->layout().RowOf(v));
  }

  // Lets changes in, and grows the reply ahead of need, since copying it would keep them waiting.
  absl::Status MakeRoom() {
    constexpr size_t kSpareBytes = 32'768;
    if (out_.size() + kSpareBytes > out_.capacity()) {
      const size_t bytes = 2 * (out_.size() + kSpareBytes);
      TWOHOP_TRY(query_->ReserveMemory(bytes));
      query_->WithoutLockIfLong(out_.size() / 16, [&] { out_.reserve(bytes); });
    }
    return query_->Yield();
  }

  Query* query_;
  const Store* store_;
  std::string out_;
  size_t list_start_ = 0;
  uint32_t listed_ = 0;
  absl::flat_hash_set<uint64_t> described_hubs_;  // By Key::word.
  Scratch<Vertex> buffer_;
};

}  // namespace

void SetPeers(Graph& graph, Peers& peers) { Engine::Of(graph).set_peers(&peers); }

absl::StatusOr<std::string> AnswerPeer(const Graph& graph, std::string_view questions,
                                       const QueryOptions& options) {
  const QueryOptions plain{.cancelled = options.cancelled,
                           .reserve_memory = options.reserve_memory};
  Query query(graph, plain, /*use_peers=*/false);
  return Answerer(query).Answer(questions);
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
