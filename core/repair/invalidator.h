#pragma once

#include <span>
#include <vector>

#include "core/repair/arc.h"
#include "core/repair/unlinker.h"
#include "core/store/fan_out.h"
#include "core/store/store.h"

namespace twohop {

// This many more registers of the 2-ball of a hub or a candidate may be stale.
struct StaleCount {
  Row row;
  uint32_t registers;
};

// Finds the registers of stored 2-balls that one shard's deletions may have made stale. It only
// reads the store, and lists its counts by the shard that owns each 2-ball.
//
// A lost hash makes its register stale unless the register is higher. If the two are equal, that
// hash may have been what set it. If the register is lower, it may be too low: say a hub gained
// values 5 and then 9 for one register before it flushed. Its delta holds only the 9, so once that
// is deleted the 5 would never reach this sketch.
class Invalidator {
 public:
  Invalidator(const Store& store, int shard)
      : store_(&store), own_(&store.shard(shard)), stale_counts_(store.layout().shards()) {}

  // Deleting u→v may take all of B1(v) out of B2(u), so this counts the registers of u's sketch
  // that B1(v) could have set. Call it before the arcs are unlinked.
  void Inspect(std::span<const Arc> arcs);
  // Deleting u→v may also take v out of the 2-ball of each in-neighbour of u, so this counts one
  // register of each of those for every hash that B1(u) has lost. `lost`
  // lasts until Trace has been called often enough that nothing is left to trace.
  void StartTracing(std::span<const LostHash> lost);
  void Trace();
  bool has_queued() const { return !to_trace_.empty(); }

  std::span<const StaleCount> StaleCountsFor(int shard) const { return stale_counts_[shard]; }
  void ClearCounts();
  void FreeBuffers() {
    for (std::vector<StaleCount>& counts : stale_counts_) counts.shrink_to_fit();
    to_trace_.FreeBuffers();
    targets_.Free();
    losses_.Free();
    positions_.Free();
  }

 private:
  struct Loss {
    Row row;
    uint8_t highest;  // Of the hashes, but below MinRegisters::kNoCandidate.
    std::span<const LostHash> hashes;
  };

  uint32_t RegistersSetBy(RegistersView ball, Vertex y) const;
  // Traces the losses that are listed in targets_ and losses_.
  void TraceListed();
  void Add(Vertex v, uint32_t registers);

  const Store* store_;
  const ShardStore* own_;
  FanOut<Loss> to_trace_;
  Scratch<Vertex> targets_;
  Scratch<const Loss*> losses_;  // One for each target.
  Scratch<uint32_t> positions_;
  std::vector<std::vector<StaleCount>> stale_counts_;
};

}  // namespace twohop
