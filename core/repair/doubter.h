#pragma once

#include <span>
#include <vector>

#include "core/repair/arc.h"
#include "core/repair/unlinker.h"
#include "core/store/store.h"

namespace twohop {

// So many registers of a stored 2-ball may be wrong.
struct Doubt {
  Row row;
  uint32_t registers;
};

// Finds the stored 2-balls that one shard's deletions may have changed. It only reads the store.
//
// A lost token casts doubt on its register unless that is higher. If the two are equal, the token
// may have been what held it. If the register is lower, the ball had not heard of the token yet,
// nor perhaps of those that it hid.
class Doubter {
 public:
  Doubter(const Store& store, int shard)
      : store_(&store), own_(&store.shard(shard)), doubts_(store.layout().shards()) {}

  // The tail of an arc loses all of the head's 1-ball. Call before the arcs are unlinked; it starts
  // a new list.
  void DoubtTails(std::span<const Arc> arcs);
  // Those who still point at a tail lose the head alone.
  void DoubtAudiences(std::span<const Loss> losses);

  std::span<const Doubt> DoubtsFor(int shard) const { return doubts_[shard]; }

 private:
  uint32_t RegistersWithin(RegistersView ball, Vertex y) const;
  // `losses` are all of one vertex.
  void DoubtAudience(std::span<const Loss> losses);
  void Add(Vertex v, uint32_t registers);

  const Store* store_;
  const ShardStore* own_;
  Scratch<Vertex> listeners_;
  std::vector<std::vector<Doubt>> doubts_;
};

}  // namespace twohop
