#pragma once

#include "core/store/shard_store.h"

namespace twohop {

// Decides which neighbours hear of a vertex's new edge (Becchetti et al., Algorithm 3).
class LazyPolicy {
 public:
  LazyPolicy(double phi, int k) : phi_(phi), k_(k) {}

  // The new edge is already in `node.out`. The red edges turn black when the flush is carried out,
  // at the end of the round, so a vertex flushes once however many edges the round brings it.
  template <typename LightUpdates>
  void OnEdge(Row x, Node& node, LightUpdates& updates) const {
    ++node.red;
    if (node.red >= phi_ * node.black()) {
      updates.ToAllNeighbours(x, node);
    } else {
      updates.ToRandomNeighbours(x, node, k_);
    }
  }

 private:
  double phi_;
  int k_;
};

}  // namespace twohop
