#include "core/update/shards.h"

#include <algorithm>

namespace twohop {

Shards::Shards(Store& store, const GraphOptions& options)
    : store_(&store),
      top_capacity_(options.top_capacity),
      bar_(options.registers),
      team_(options.shards) {
  for (int i = 0; i < options.shards; ++i) {
    shards_.push_back(std::make_unique<Shard>(store, i, options, bar_));
  }
}

void Shards::Each(size_t items, absl::FunctionRef<void(Shard&)> step) {
  constexpr size_t kItemsWorthThreads = 64;
  const auto job = [&](int index) { step(*shards_[index]); };
  if (items >= kItemsWorthThreads) {
    team_.Run(job);
  } else {
    team_.RunAlone(job);
  }
}

void Shards::RaiseBar() {
  Points bar = 0;
  for (const auto& shard : shards_) bar = std::max(bar, shard->heap().cutoff_points());
  bar_.MoveTo(bar);
}

bool Shards::HoldTheBest() const {
  std::optional<Place> best;
  for (const auto& shard : shards_) {
    const std::optional<Place> cutoff = shard->heap().Cutoff();
    if (cutoff && (!best || cutoff->IsBefore(*best))) best = cutoff;
  }
  return !best || Sum([&](const Shard& shard) { return shard.heap().MembersDownTo(*best); }) >=
                      top_capacity_;
}

void Shards::Rerank(Turn& turn) {
  // With spare members, many must fall before the next scan.
  constexpr size_t kLeastSpare = 64;
  const size_t depth = std::max(top_capacity_, (2 * top_capacity_ + kLeastSpare) / shards_.size());
  Each([&](Shard& shard) { shard.receiver().Reopen(depth); });
  InSlices(turn, &Shard::OfferStored);
  RankUnstored(turn);
}

void Shards::RankUnstored(Turn& turn) {
  RaiseBar();
  turn.BesideQueries([&] { Each([](Shard& shard) { shard.receiver().HearLoudVertices(); }); });
  InSlices(turn, &Shard::Review);
}

// Each slice raises the bar, and so spares later vertices from storing a sketch.
void Shards::InSlices(Turn& turn, void (Shard::*step)(Row, Row)) {
  constexpr Row kRowsPerSlice = 8192;
  for (Row first = 0; store_->layout().VertexAt(0, first) < store_->VertexLimit();
       first += kRowsPerSlice) {
    Each([&](Shard& shard) { (shard.*step)(first, kRowsPerSlice); });
    RaiseBar();
    turn.LetQueriesIn();
  }
}

}  // namespace twohop
