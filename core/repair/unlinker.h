#pragma once

#include <span>
#include <vector>

#include "core/repair/arc.h"
#include "core/store/store.h"
#include "core/update/light_updates.h"

namespace twohop {

// A token that a 1-ball has lost, and that 2-balls may still hold.
struct Loss {
  Row row;
  Token token;
};

// Takes edges out of one shard's 1-balls, which are exact again by the end of the round.
class Unlinker {
 public:
  Unlinker(Store& store, int shard, LightUpdates& light)
      : store_(&store), own_(&store.shard(shard)), shard_(shard), light_(&light) {}

  // `arcs` are those of `edges` whose tail is in this shard. Returns how many of the edges that
  // count in this shard were there.
  uint64_t Unlink(std::span<const Arc> edges, std::span<const Arc> arcs);

  // A hub's sketch is made anew only if a lost token held a register, which about registers /
  // degree of them do. The first step only reads the store, and the second writes what it found.
  void ResketchHubs();
  void InstallHubs();

  // Of the last Unlink. The losses are in order of row.
  std::span<const Loss> losses() const { return losses_; }
  std::span<const Row> shrunk() const { return shrunk_; }
  bool changed_a_hub() const { return changed_a_hub_; }

  uint64_t resketched() const { return resketched_; }

 private:
  bool Erase(Arc arc);
  void Demote(Node& node);

  Store* store_;
  ShardStore* own_;
  int shard_;
  LightUpdates* light_;

  std::vector<Loss> losses_;
  std::vector<Row> shrunk_;
  bool changed_a_hub_ = false;
  std::vector<Row> hubs_;
  std::vector<uint8_t> sketches_;  // Of hubs_, one after another.
  uint64_t resketched_ = 0;
};

}  // namespace twohop
