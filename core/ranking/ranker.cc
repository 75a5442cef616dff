#include "core/ranking/ranker.h"

#include <algorithm>
#include <utility>

namespace twohop {

Ranker::Ranker(Store& store, ForkJoinPool& pool, const GraphOptions& options)
    : store_(&store),
      top_capacity_(options.top_capacity),
      threshold_(options.registers),
      shards_(pool, [&](int shard) {
        return std::make_unique<ShardRanker>(store, shard, top_capacity_, threshold_);
      }) {}

void Ranker::UpdateThreshold() {
  DoubledScore score = 0;
  for (int i = 0; i < shards_.size(); ++i) score = std::max(score, shards_[i].heap_.cutoff_score());
  threshold_.Set(score);
}

// A rescan is put off until there has been a deletion for every 16 vertices and edges that it will
// read. It comes at once if the heaps have too few members left to fill a ranking.
void Ranker::AfterDeletions(uint64_t edges, WriteLock& lock) {
  constexpr uint64_t kScannedPerDeletion = 16;
  deletions_since_rescan_ += edges;
  const uint64_t falls = shards_.Sum([](const ShardRanker& shard) { return shard.heap_.falls(); });
  if (std::exchange(falls_at_last_check_, falls) != falls) stale_ = !HeapsHoldTheBest();
  if (!stale_) return;
  const uint64_t scanned = store_->VertexLimit() + store_->EdgeCount();
  const uint64_t members =
      shards_.Sum([](const ShardRanker& shard) { return shard.heap_.members().size(); });
  if (deletions_since_rescan_ * kScannedPerDeletion >= scanned || members < top_capacity_) {
    Rescan(lock);
  }
}

// Every vertex outside the heaps ranks after the best of their cutoffs. So the members down to that
// cutoff are the best in the graph, and the only question is whether there are enough of them.
bool Ranker::HeapsHoldTheBest() const {
  std::optional<Cutoff> best;
  for (int i = 0; i < shards_.size(); ++i) {
    const std::optional<Cutoff> cutoff = shards_[i].heap_.cutoff();
    if (cutoff && (!best || cutoff->IsBefore(*best))) best = cutoff;
  }
  if (!best) return true;
  return shards_.Sum([&](const ShardRanker& shard) { return shard.heap_.MembersDownTo(*best); }) >=
         top_capacity_;
}

void Ranker::Rescan(WriteLock& lock) {
  // The heaps get room for about twice the ranking, so that many must fall before the next rescan.
  constexpr size_t kMinSpare = 64;
  const size_t capacity = std::max(top_capacity_, (2 * top_capacity_ + kMinSpare) / shards_.size());
  shards_.RunPhase([&](ShardRanker& shard) { shard.Reopen(capacity); });
  ForEachVertex(lock, &ShardRanker::OfferIfStored);
  FindCandidates(lock);
  stale_ = false;
  deletions_since_rescan_ = 0;
  ++rescans_;
}

void Ranker::RankLoadedGraph(WriteLock& lock) {
  ForEachVertex(lock, &ShardRanker::Load);
  FindCandidates(lock);
}

// Finds the candidates among the vertices that store no sketch, and ranks them.
void Ranker::FindCandidates(WriteLock& lock) {
  UpdateThreshold();
  lock.AlongsideReaders(
      [&] { shards_.RunPhase([](ShardRanker& shard) { shard.FindHighDegreeNeighbours(); }); });
  ForEachVertex(lock, &ShardRanker::OfferIfCandidate);
}

// The threshold is raised after each slice, which saves later vertices from storing a sketch.
void Ranker::ForEachVertex(WriteLock& lock, void (ShardRanker::*visit)(Row)) {
  constexpr size_t kRowsPerSlice = 8192;
  for (Row first = 0; store_->layout().VertexAt(0, first) < store_->VertexLimit();
       first += kRowsPerSlice) {
    shards_.RunPhase([&](ShardRanker& shard) {
      const size_t end = std::min(first + kRowsPerSlice, shard.own_->size());
      for (Row row = first; row < end; ++row) (shard.*visit)(row);
    });
    UpdateThreshold();
    lock.YieldToReaders();
  }
}

std::vector<RankEntry> Ranker::Best(size_t count) const {
  std::vector<RankEntry> best;
  for (int i = 0; i < shards_.size(); ++i) {
    const std::span<const RankEntry> members = shards_[i].heap_.members();
    best.insert(best.end(), members.begin(), members.end());
  }
  count = std::min(count, best.size());
  std::ranges::partial_sort(
      best, best.begin() + static_cast<ptrdiff_t>(count),
      [&](const RankEntry& a, const RankEntry& b) { return RanksBefore(*store_, a, b); });
  best.resize(count);
  return best;
}

uint64_t Ranker::heap_operations() const {
  return shards_.Sum([](const ShardRanker& shard) { return shard.heap_.operations(); });
}

}  // namespace twohop
