#include "core/ranking/ranker.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace twohop {
namespace {

// A shard reads this many adjacency entries before it lets queries in.
constexpr uint64_t kEntriesPerSlice = 65'536;
// A deletion pays for reading this many vertices and edges in a rescan.
constexpr uint64_t kScannedPerChange = 16;
// While the queue of candidates is long, a change pays for reading this many more to score them.
constexpr double kScoredToCatchUp = 3;
// Even a batch of one change pays for this many, which is enough for the candidates that it
// touches.
constexpr uint64_t kFewestPaidFor = 256;

}  // namespace

Ranker::Ranker(Store& store, ForkJoinPool& pool, const GraphOptions& options)
    : store_(&store),
      top_capacity_(options.top_capacity),
      phi_(options.phi),
      threshold_(options.registers),
      shards_(pool, [&](int shard) {
        return std::make_unique<ShardRanker>(store, shard, top_capacity_, threshold_);
      }) {}

DoubledScore Ranker::highest_cutoff() const {
  DoubledScore score = 0;
  for (int i = 0; i < shards_.size(); ++i) score = std::max(score, shards_[i].heap_.cutoff_score());
  return score;
}

// Like Lazy-Alg's flushes, scoring may take time in proportion to 1 / phi for each change.
void Ranker::AfterChanges(uint64_t changes, WriteLock& lock) {
  const auto spend = [&](double budget, auto has_work, auto work) {
    budget /= shards_.size();
    while (budget > 0 && has_work()) {
      lock.YieldToReaders();
      RunSlice(work, static_cast<uint64_t>(std::min<double>(budget + 1, kEntriesPerSlice)),
               changes);
      budget -= kEntriesPerSlice;
    }
  };
  const auto paid = static_cast<double>(changes + kFewestPaidFor);
  const double for_each_change = (phi_ > 0 ? 1 / phi_ : std::numeric_limits<double>::infinity()) +
                                 (IsQueueLong() ? kScoredToCatchUp : 0);
  spend(paid * for_each_change, [&] { return unscored() > 0; }, &ShardRanker::ScoreQueued);
  CheckFalls();
  if (IsRescanDue()) StartRescan();
  spend(paid * kScannedPerChange, [&] { return rescanning(); }, &ShardRanker::ContinueRescan);
  CheckFalls();
}

void Ranker::SettleSome() {
  if (const uint64_t count = unscored(); count > 0) {
    RunSlice(&ShardRanker::ScoreQueued, kEntriesPerSlice, count);
  } else {
    if (stale_) StartRescan();
    RunSlice(&ShardRanker::ContinueRescan, kEntriesPerSlice, store_->VertexLimit());
  }
  CheckFalls();
}

void Ranker::RunSlice(void (ShardRanker::*work)(uint64_t), uint64_t budget, size_t items) {
  shards_.RunPhase(items, [&](ShardRanker& shard) { (shard.*work)(budget); });
  UpdateThreshold();
}

void Ranker::CheckFalls() {
  if (stale_ || rescanning()) return;
  const uint64_t falls = shards_.Sum([](const ShardRanker& shard) { return shard.heap_.falls(); });
  stale_ =
      (std::exchange(falls_at_last_check_, falls) != falls && !HeapsHoldTheBest()) ||
      shards_.Sum([](const ShardRanker& shard) { return !shard.tied_leaves_.still_right(); }) > 0;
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

// A rescan is put off until deletions have paid for it, unless the heaps cannot fill a ranking.
bool Ranker::IsRescanDue() const {
  const uint64_t members =
      shards_.Sum([](const ShardRanker& shard) { return shard.heap_.members().size(); });
  const uint64_t scanned = store_->VertexLimit() + store_->EdgeCount();
  return stale_ && (loaded_ || members < top_capacity_ ||
                    deletions_since_rescan_ * kScannedPerChange >= scanned);
}

void Ranker::StartRescan() {
  // After deletions the heaps get room for about twice the ranking, so that many must fall before
  // the next rescan.
  constexpr size_t kMinSpare = 64;
  const size_t roomy = loaded_ ? 0 : (2 * top_capacity_ + kMinSpare) / shards_.size();
  shards_.RunPhase(
      0, [&](ShardRanker& shard) { shard.StartRescan(std::max(roomy, shard.heap_.capacity())); });
  UpdateThreshold();
  rescans_ += loaded_ ? 0 : 1;
  stale_ = loaded_ = false;
  deletions_since_rescan_ = 0;
}

// A few candidates wait for a short time. Where nearly all tie, most of the graph may be waiting.
bool Ranker::IsQueueLong() const { return unscored() > top_capacity_ + store_->VertexCount() / 16; }

uint64_t Ranker::unscored() const {
  return shards_.Sum([](const ShardRanker& shard) { return shard.unscored_.size(); });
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
