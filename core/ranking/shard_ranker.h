#pragma once

#include <deque>
#include <span>
#include <vector>

#include "core/ranking/announcer.h"
#include "core/ranking/threshold.h"
#include "core/ranking/tied_leaves.h"
#include "core/ranking/top_heap.h"
#include "core/store/store.h"

namespace twohop {

// One shard's part of the ranking, which keeps the shard's heap in step with the scores. A hub is
// scored by its stored sketch. Any other vertex is scored only if it is a candidate, from a sketch
// that is assembled and thrown away. A vertex whose score may have changed joins a queue, and is
// scored once for however many changes. Hubs are quick to score, so they go to the front.
//
// The code that changes the graph reports each event that can move a score by calling one of the
// On... methods, from the shard's own task.
class alignas(kCacheLineBytes) ShardRanker {
 public:
  ShardRanker(Store& store, int shard, size_t capacity, const RankThreshold& threshold);

  // These two only make a note, so any phase may report them.

  // The vertex is new, or has gained a neighbour.
  void OnDegreeRose(Row row, VertexState& state) {
    if (!state.out.is_hub()) {
      if (threshold_->IsCandidate(state.out.size(), state.excess)) QueueForScoring(row, state);
    } else if (state.out.size() == NeighbourSet::kHubDegree) {
      new_hubs_.push_back(row);
    }
  }
  // A stored 2-ball has grown. A higher degree is reported this way too, but only on a flush.
  void OnHubGrew(VertexState& state) {
    if (!state.unscored && EntryOfHub(state).score >= heap_.min_score()) QueueHub(state);
  }

  // The rest are reported in phases in which no 1-ball changes.

  // Builds the 2-balls of the vertices that have become hubs.
  void AfterLinking();
  void OnAnnouncements(std::span<const Announcement> announcements);
  // A stored 2-ball has been built anew, and its sum is up to date.
  void OnTwoBallRebuilt(const VertexState& state) { heap_.Update(EntryOfHub(state)); }
  // A candidate's 2-ball may have grown or shrunk.
  void OnCandidateChanged(Row row, VertexState& state) {
    QueueForScoring(row, state);
    store_->min_registers()[VertexAt(row)] = MinRegisters::kNeverUpdated;
  }
  void OnDegreesFell(std::span<const Row> rows);
  void OnErase(Vertex v) { heap_.Remove(v); }
  // This one is called between phases.
  void OnRenumber(Vertex from, Vertex to) { heap_.Renumber(from, to); }

 private:
  // The rest is for scoring and rescans, and for reading the heap.
  friend class Ranker;

  struct Scored {
    DoubledScore score = 0;
    uint8_t min_register = 0;
  };
  struct ScoredLeaf {
    Vertex neighbour = kNoVertex;
    Scored scored;
  };

  // These two stop after reading about `budget` adjacency entries.
  void ScoreQueued(uint64_t budget);
  void ContinueRescan(uint64_t budget);
  // A rescan offers every hub, and then looks at every other vertex.
  void StartRescan(size_t capacity);
  bool rescanning() const { return hubs_to_rescan_ > 0 || rows_to_rescan_ > 0; }

  void QueueForScoring(Row row, VertexState& state) {
    if (state.unscored || state.erased) return;
    state.unscored = true;
    unscored_.push_back(row);
  }
  void QueueHub(VertexState& state) {
    if (state.unscored) return;
    state.unscored = true;
    unscored_.push_front(own_->hubs[state.hub].row);
  }
  // Scores the hubs, and those of the others that are candidates now. Returns the work done.
  uint64_t Score(std::span<const Row> rows);
  uint64_t Score(Row row, VertexState& state);
  uint64_t ScoreCandidate(Row row, const VertexState& state);
  Scored Assess(Vertex v, const VertexState& state) const;

  Vertex VertexAt(Row row) const { return store_->layout().VertexAt(own_->index, row); }
  RankEntry EntryOfHub(const VertexState& state) const {
    const Hub& hub = own_->hubs[state.hub];
    const uint64_t size = store_->SketchSize(state.out.size(), hub.two_ball_sum);
    return {DoubledScoreOf(state.out.size(), size), hub.id_prefix, VertexAt(hub.row)};
  }

  Store* store_;
  ShardStore* own_;
  const RankThreshold* threshold_;
  TopHeap heap_;
  TiedLeaves tied_leaves_;
  ScoredLeaf last_leaf_;  // Within one call of Score, the next leaf of that neighbour ties with it.
  std::vector<Row> new_hubs_;
  std::deque<Row> unscored_;
  // A rescan counts these down. A hub that takes over a lower index has been seen already.
  uint32_t hubs_to_rescan_ = 0;
  Row rows_to_rescan_ = 0;
};

}  // namespace twohop
