#include "core/ranking/shard_ranker.h"

#include <algorithm>
#include <array>

#include "core/store/assemble.h"

namespace twohop {

ShardRanker::ShardRanker(Store& store, int shard, size_t capacity, const RankThreshold& threshold)
    : store_(&store),
      own_(&store.shard(shard)),
      threshold_(&threshold),
      shard_(shard),
      heap_(store, capacity) {}

void ShardRanker::OnDegreeFell(Row row) {
  const VertexState& state = own_->states[row];
  if (state.stored) {
    heap_.Update(StoredEntry(row, state));
  } else if (heap_.Contains(VertexAt(row))) {
    RescoreUnstoredMember(row);
    // A vertex that was ranked as a hub's leaf may need a sketch now.
    OnDegreeRose(row);
  }
}

void ShardRanker::OnTwoBallRebuilt(Row row) {
  VertexState& state = own_->states[row];
  heap_.Update(StoredEntry(row, state));
  if (state.out.is_hub()) return;

  uint32_t largest = 0;
  for (const Vertex x : state.out.slots()) largest = std::max(largest, store_->state(x).out.size());
  const bool candidate =
      threshold_->CanReach(state.out.size(), largest) && threshold_->CanReach(*store_, state.out);
  if (candidate && !NeedsNoSketch(state)) return;
  own_->DropTwoBall(state);
  state.max_neighbour_degree = largest;
  store_->min_registers()[VertexAt(row)] = MinRegisters::kUnstored;
}

// An unstored member that is not a leaf is no candidate. It stays below the threshold even if the
// heap has too high a score for it, so it need not be rescored.
void ShardRanker::OnAnyHubShrank() {
  for (const Row row : UnstoredMembers()) {
    if (own_->states[row].out.size() == 1) OnDegreeFell(row);
  }
}

void ShardRanker::OnErase(Row row) {
  heap_.Remove(VertexAt(row));
  if (own_->states[row].stored) own_->DropTwoBall(own_->states[row]);
}

void ShardRanker::Load(Row row) {
  const VertexState& state = own_->states[row];
  if (state.stored) {
    store_->SummariseTwoBall(VertexAt(row));
    OnTwoBallGrew(row, state);
  } else if (state.out.is_hub() && !state.unranked) {
    StartStoring(row);
  }
}

void ShardRanker::Reopen(size_t capacity) {
  for (const Row row : UnstoredMembers()) RescoreUnstoredMember(row);
  heap_.Reopen(capacity);
}

void ShardRanker::OfferIfStored(Row row) {
  VertexState& state = own_->states[row];
  if (state.stored) {
    OnTwoBallGrew(row, state);
  } else {
    state.max_neighbour_degree = 0;
  }
}

// Sets max_neighbour_degree as the pushes of the high-degree vertices in every shard would have.
void ShardRanker::FindHighDegreeNeighbours() {
  const Layout layout = store_->layout();
  for (int shard = 0; shard < layout.shards(); ++shard) {
    const ShardStore& senders = store_->shard(shard);
    for (Row x = 0; x < senders.size(); ++x) {
      const uint32_t degree = senders.states[x].out.size();
      if (!threshold_->IsHighDegree(degree)) continue;
      senders.in_neighbours(x).ForEach([&](Vertex v) {
        if (layout.ShardOf(v) != shard_) return;
        VertexState& state = own_->states[layout.RowOf(v)];
        if (!state.stored)
          state.max_neighbour_degree = std::max(state.max_neighbour_degree, degree);
      });
    }
  }
}

[[gnu::noinline]] void ShardRanker::StartStoring(Row row) {
  AssembleTwoBall(*store_, VertexAt(row), own_->AddTwoBall(row));
  store_->SummariseTwoBall(VertexAt(row));
  // It may already be in the heap, with a higher score from before some deletions.
  heap_.Update(StoredEntry(row, own_->states[row]));
}

void ShardRanker::OfferUnstored(Row row, const VertexState& state) {
  DoubledScore score = 0;
  if (state.out.size() == 1) {
    const Vertex hub = state.out.slots().front();
    const RegisterSum sum = store_->owner(hub).one_ball_sums[store_->state(hub).hub];
    score = DoubledScoreOf(1, store_->SketchSize(1, sum));
  }
  if (score >= heap_.min_score())
    heap_.Offer({score, own_->dictionary.IdPrefix(row), VertexAt(row)});
}

void ShardRanker::RescoreUnstoredMember(Row row) {
  std::array<uint8_t, kMaxRegisters> buffer;
  const Registers sketch = std::span(buffer).first(own_->registers);
  std::ranges::fill(sketch, 0);
  AssembleTwoBall(*store_, VertexAt(row), sketch);
  heap_.Update(EntryOf(row, own_->states[row].out.size(),
                       {RegisterSumOf(sketch), own_->dictionary.IdPrefix(row)}));
}

std::vector<Row> ShardRanker::UnstoredMembers() const {
  std::vector<Row> rows;
  for (const RankEntry& member : heap_.members()) {
    if (!store_->state(member.vertex).stored) rows.push_back(store_->layout().RowOf(member.vertex));
  }
  return rows;
}

}  // namespace twohop
