#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/ranking/ranker.h"
#include "core/store/store.h"

namespace twohop {

// Chooses the large hubs whose 2-balls are updated at once, since a query could not read all their
// neighbours' deltas in a short time. Each has Hub::eager set.
//
// That is cheap because such a 2-ball is large: few hashes are above its smallest register, and
// only those must be sent. The share that is, summed over these hubs, is the work for each new
// neighbour. So hubs are chosen in order of falling smallest register, until that sum reaches a
// limit.
class EagerHubs {
 public:
  // `store` and `ranker` outlive this.
  EagerHubs(Store& store, Ranker& ranker) : store_(&store), ranker_(&ranker) {}

  // Call before each round of insertions, while no phase runs. `lagging` says whether any vertex
  // has red edges.
  void BeforeRound(size_t edges, bool lagging);

  // Those whose 2-ball a hash with this value might change.
  std::span<const Vertex> Below(uint8_t value) const { return {hubs_.data(), below_[value]}; }

 private:
  void Choose(bool lagging);
  void CatchUp(Vertex hub);

  Store* store_;
  Ranker* ranker_;
  std::vector<Vertex>
      hubs_;  // In order of rising smallest register, as that was when they were chosen.
  std::array<uint32_t, 256> below_{};
  uint64_t version_ = 0;       // The sum of ShardStore::large_hubs_version at that time.
  int64_t edges_to_wait_ = 0;  // Registers rise with insertions, so the choice is then made again.
};

}  // namespace twohop
