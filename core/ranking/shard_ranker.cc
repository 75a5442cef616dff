#include "core/ranking/shard_ranker.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "core/store/assemble.h"

namespace twohop {
namespace {

// Reading or summing a whole sketch takes about as long as reading this many adjacency entries.
constexpr uint32_t kEntriesPerSketch = 16;

}  // namespace

ShardRanker::ShardRanker(Store& store, int shard, size_t capacity, const RankThreshold& threshold)
    : store_(&store),
      own_(&store.shard(shard)),
      threshold_(&threshold),
      heap_(store, capacity),
      tied_leaves_(store, capacity) {}

void ShardRanker::AfterLinking() {
  for (const Row row : new_hubs_) {
    VertexState& state = own_->states[row];
    // If it waits among the candidates, it must not wait that long to be scored as a hub.
    state.unscored = false;
    AssembleTwoBall(*store_, VertexAt(row), own_->hubs.two_ball(state.hub));
    store_->SummariseTwoBall(VertexAt(row));
    // It may be in the heap as a candidate, with a higher score from before some deletions.
    OnTwoBallRebuilt(state);
  }
  new_hubs_.clear();
}

void ShardRanker::OnAnnouncements(std::span<const Announcement> announcements) {
  Pipeline(
      announcements, [&](Announcement one) { Prefetch(&own_->states[one.row]); },
      [&](Announcement one) {
        VertexState& state = own_->states[one.row];
        if (state.out.is_hub()) return;
        state.excess += std::min(one.excess, RankThreshold::kCandidate - state.excess);
        OnDegreeRose(one.row, state);
      });
}

void ShardRanker::OnDegreesFell(std::span<const Row> rows) {
  Pipeline(
      rows, [&](Row row) { Prefetch(&own_->states[row]); },
      [&](Row row) {
        VertexState& state = own_->states[row];
        tied_leaves_.OnDegreeFell(state);
        if (state.out.size() < state.announced_degree / 3) state.announced_degree = 0;
        if (state.out.is_hub()) {
          QueueHub(state);
        } else if (state.excess == RankThreshold::kCandidate) {
          OnCandidateChanged(row, state);
        }
      });
}

void ShardRanker::ScoreQueued(uint64_t budget) {
  std::array<Row, 32> rows;
  for (uint64_t work = 0; work < budget && !unscored_.empty();) {
    const auto count = static_cast<ptrdiff_t>(std::min(rows.size(), unscored_.size()));
    std::copy_n(unscored_.begin(), count, rows.begin());
    unscored_.erase(unscored_.begin(), unscored_.begin() + count);
    for (const Row row : std::span(rows).first(count)) own_->states[row].unscored = false;
    work += Score(std::span(rows).first(count));
  }
}

void ShardRanker::StartRescan(size_t capacity) {
  heap_.Reopen(capacity);
  tied_leaves_.Clear();
  hubs_to_rescan_ = own_->hubs.size();
  rows_to_rescan_ = static_cast<Row>(own_->size());
}

void ShardRanker::ContinueRescan(uint64_t budget) {
  uint64_t work = 0;
  hubs_to_rescan_ = std::min(hubs_to_rescan_, own_->hubs.size());
  for (; work < budget && hubs_to_rescan_ > 0; work += kEntriesPerSketch / 4)
    OnTwoBallRebuilt(own_->states[own_->hubs[--hubs_to_rescan_].row]);
  // The hubs raise the threshold, which then spares most of the other vertices.
  if (work > 0) return;
  std::array<Row, 512> rows;
  while (work < budget && rows_to_rescan_ > 0) {
    const std::span<Row> run =
        std::span(rows).first(std::min<size_t>(rows.size(), rows_to_rescan_));
    rows_to_rescan_ -= static_cast<Row>(run.size());
    std::iota(run.begin(), run.end(), rows_to_rescan_);
    work += Score(run);
  }
}

uint64_t ShardRanker::Score(std::span<const Row> rows) {
  uint64_t work = rows.size();
  last_leaf_ = {};
  Pipeline(
      rows, [&](Row row) { Prefetch(own_->states[row].out.slots().data()); },
      [&](Row row) {
        const NeighbourSet& neighbours = own_->states[row].out;
        if (neighbours.is_hub()) return;
        for (const Vertex x : neighbours.slots()) Prefetch(&store_->state(x));
      },
      [&](Row row) {
        VertexState& state = own_->states[row];
        if (state.out.is_hub()) {
          OnTwoBallRebuilt(state);
        } else if (!state.erased) {
          work += Score(row, state);
        }
      });
  return work;
}

// A member of the heap stays a candidate, so that its score there stays right.
uint64_t ShardRanker::Score(Row row, VertexState& state) {
  const Vertex v = VertexAt(row);
  const uint32_t degree = state.out.size();
  uint64_t excess = 0;
  for (const Vertex x : state.out.slots()) excess += threshold_->ExcessOf(store_->state(x));
  const bool member = state.excess == RankThreshold::kCandidate && heap_.Contains(v);
  if (!member && !threshold_->IsCandidate(degree, excess)) {
    state.excess = static_cast<uint32_t>(excess);
    store_->min_registers()[v] = MinRegisters::kNoCandidate;
    return degree;
  }
  state.excess = RankThreshold::kCandidate;
  if (degree == 1 && tied_leaves_.IsOutranked(v, state) && !member) {
    store_->min_registers()[v] = MinRegisters::kNeverUpdated;
    return degree;
  }
  return ScoreCandidate(row, state);
}

uint64_t ShardRanker::ScoreCandidate(Row row, const VertexState& state) {
  const Vertex v = VertexAt(row);
  const bool is_leaf = state.out.size() == 1;
  const bool is_known = is_leaf && state.out.slots().front() == last_leaf_.neighbour;
  const Scored scored = is_known ? last_leaf_.scored : Assess(v, state);
  if (is_leaf) last_leaf_ = {state.out.slots().front(), scored};
  if (scored.score >= heap_.min_score() || heap_.Contains(v))
    heap_.Update({scored.score, own_->dictionary.IdPrefix(row), v});
  store_->min_registers()[v] = scored.min_register;
  if (is_known) return 1;

  uint64_t work = kEntriesPerSketch;
  for (const Vertex x : state.out.slots())
    work += 1 + std::min(store_->state(x).out.size(), kEntriesPerSketch);
  return work;
}

// A leaf is scored by its neighbour's 1-ball alone, so that all leaves of one vertex tie. In a
// directed graph that leaves out the leaf itself, which is counted instead.
ShardRanker::Scored ShardRanker::Assess(Vertex v, const VertexState& state) const {
  const uint32_t degree = state.out.size();
  std::array<uint8_t, kMaxRegisters> buffer;
  const Registers assembled = std::span(buffer).first(own_->registers);
  RegistersView sketch = assembled;
  if (degree == 1) {
    sketch = OneBallSketch(*store_, state.out.slots().front(), assembled);
  } else {
    std::ranges::fill(assembled, 0);
    AssembleTwoBall(*store_, v, assembled);
  }
  const RegisterSum sum = RegisterSumOf(sketch);
  const uint64_t size = degree == 1 && own_->directed ? store_->SketchSize(0, sum) + 1
                                                      : store_->SketchSize(degree, sum);
  return {DoubledScoreOf(degree, size), sum.empty() > 0 ? uint8_t{0} : MinRegisterOf(sketch)};
}

}  // namespace twohop
