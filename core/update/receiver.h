#pragma once

#include <span>

#include "core/ranking/shard_ranker.h"
#include "core/store/store.h"
#include "core/update/outbox.h"

namespace twohop {

// Applies the pushes aimed at one shard's 2-balls, and tells the ranking of those that grew. A
// candidate stores no 2-ball, so a push only has it scored again.
class Receiver {
 public:
  Receiver(Store& store, int shard, ShardRanker& ranker)
      : store_(&store), own_(&store.shard(shard)), ranker_(&ranker) {}

  void Receive(const Outbox::Pushes& pushes);

 private:
  void AddHashes(std::span<const HashPush> pushes);
  void AddSketches(std::span<const SketchPush> pushes);
  // `lowest_replaced` is the lowest value that a register had before it rose.
  void AfterGrowth(Row row, VertexState& state, uint8_t lowest_replaced);

  Store* store_;
  ShardStore* own_;
  ShardRanker* ranker_;
};

}  // namespace twohop
