#pragma once

#include <array>
#include <span>

#include "core/ranking/shard_ranker.h"
#include "core/store/store.h"
#include "core/update/outbox.h"

namespace twohop {

// Applies the pushes aimed at one shard's 2-balls, and tells the ranking of those that grew.
class Receiver {
 public:
  Receiver(Store& store, int shard, ShardRanker& ranker)
      : store_(&store), own_(&store.shard(shard)), ranker_(&ranker), shard_(shard) {}

  void Receive(const Outbox& outbox);

  // Counts the pushes that reached a stored 2-ball.
  uint64_t applied() const { return applied_; }

 private:
  Vertex VertexAt(Row row) const { return store_->layout().VertexAt(shard_, row); }
  uint8_t& MinRegisterAt(Row row) const { return store_->min_registers()[VertexAt(row)]; }

  void PrefetchFor(const Outbox& outbox, Push push);
  void Apply(const Outbox& outbox, Push push);
  void AddHashes(Row row, const VertexState& state, std::span<const VertexHash> hashes);
  // Returns the hashes whose value exceeds `min_register`. They are valid until the next call.
  std::span<const VertexHash> Above(uint8_t min_register, std::span<const VertexHash> hashes);

  Store* store_;
  ShardStore* own_;
  ShardRanker* ranker_;
  int shard_;
  uint64_t applied_ = 0;
  std::array<VertexHash, NeighbourSet::kHubDegree> above_{};
};

}  // namespace twohop
