#pragma once

#include <vector>

#include "core/ranking/threshold.h"
#include "core/ranking/top_heap.h"
#include "core/store/store.h"

namespace twohop {

// One shard's part of the ranking: it keeps the shard's heap in step with the scores, and decides
// which of the shard's vertices store a sketch of their 2-ball. Hubs and candidates do.
//
// The code that changes the graph reports each event that can move a score by calling one of the
// On... methods. Only the shard's own task may call them, in a phase in which no 1-ball changes.
class alignas(kCacheLineBytes) ShardRanker {
 public:
  ShardRanker(Store& store, int shard, size_t capacity, const RankThreshold& threshold);

  // Insertions report these. Scores rise, and the vertex may start storing its 2-ball.

  // The vertex is new, or has gained a neighbour.
  void OnDegreeRose(Row row) {
    const VertexState& state = own_->states[row];
    if (state.stored) {
      OnTwoBallGrew(row, state);
    } else if (MayBeCandidate(state)) {
      if (NeedsNoSketch(state)) {
        OfferUnstored(row, state);
      } else if (state.out.is_hub() || threshold_->CanReach(*store_, state.out)) {
        StartStoring(row);
      }
    }
  }
  // A neighbour of a vertex that stores no 2-ball has announced that it has this degree.
  void OnNeighbourGrew(Row row, uint32_t degree) {
    VertexState& state = own_->states[row];
    state.max_neighbour_degree = std::max(state.max_neighbour_degree, degree);
    OnDegreeRose(row);
  }
  // Fetches what OnNeighbourGrew will read.
  void PrefetchUnstored(Row row) const {
    const VertexState& state = own_->states[row];
    if (!MayBeCandidate(state)) return;
    state.out.size() == 1 ? own_->dictionary.PrefetchId(row) : PrefetchStart(state.out.slots());
  }
  // The vertex's stored 2-ball has grown, and its summary is up to date.
  void OnTwoBallGrew(Row row, const VertexState& state) { heap_.Offer(StoredEntry(row, state)); }

  // Deletions report these. Scores fall, and the vertex may stop storing its 2-ball.

  void OnDegreeFell(Row row);
  // The vertex's stored 2-ball has been rebuilt, and its summary is up to date.
  void OnTwoBallRebuilt(Row row);
  // The sketch of some hub's 1-ball, in any shard, has shrunk. Its leaves are scored by that.
  void OnAnyHubShrank();
  // The vertex is about to be erased. Unlike the others, this is called between phases.
  void OnErase(Row row);

 private:
  // The rest is for rescans, and for reading the heap.
  friend class Ranker;

  // Takes in a vertex from a snapshot: scores its sketch, or builds the one that a hub needs.
  void Load(Row row);
  // A rescan calls Reopen, then OfferIfStored for every vertex, then FindHighDegreeNeighbours, and
  // then OfferIfCandidate for every vertex.
  void Reopen(size_t capacity);
  void OfferIfStored(Row row);
  void FindHighDegreeNeighbours();
  void OfferIfCandidate(Row row) { OnDegreeRose(row); }

  bool MayBeCandidate(const VertexState& state) const {
    return !state.unranked && (state.out.is_hub() ||
                               threshold_->CanReach(state.out.size(), state.max_neighbour_degree));
  }
  // A vertex with no neighbours scores 0, and the 2-ball of a hub's leaf is the hub's 1-ball.
  // Ranking those without a sketch saves one for each of the millions that may tie in a star.
  bool NeedsNoSketch(const VertexState& state) const {
    if (state.out.size() != 1) return state.out.size() == 0;
    return !own_->directed && threshold_->is_set() &&
           store_->state(state.out.slots().front()).out.is_hub();
  }
  void StartStoring(Row row);
  void OfferUnstored(Row row, const VertexState& state);
  void RescoreUnstoredMember(Row row);
  std::vector<Row> UnstoredMembers() const;

  Vertex VertexAt(Row row) const { return store_->layout().VertexAt(shard_, row); }
  RankEntry EntryOf(Row row, uint64_t degree, const TwoBallSummary& summary) const {
    const uint64_t size = store_->SketchSize(degree, summary.register_sum);
    return {DoubledScoreOf(degree, size), summary.id_prefix, VertexAt(row)};
  }
  RankEntry StoredEntry(Row row, const VertexState& state) const {
    return EntryOf(row, state.out.size(), own_->summaries[state.ball]);
  }

  Store* store_;
  ShardStore* own_;
  const RankThreshold* threshold_;
  int shard_;
  TopHeap heap_;
};

}  // namespace twohop
