#pragma once

#include "core/store/shard_store.h"

namespace twohop {

// Decides which neighbours hear of a vertex's new edge (Becchetti et al., Algorithm 3).
class LazyPolicy {
 public:
  LazyPolicy(double phi, int k) : phi_(phi), k_(k) {}

  // The new edge is already in `node.out`. The thresholds fall just where the paper's do, whatever
  // the batching. The flushes happen at the end of the round, so those of one vertex merge into
  // one.
  template <typename LightUpdates>
  void OnEdge(Row x, Node& node, LightUpdates& updates) const {
    updates.Redden(node);
    if (node.red >= phi_ * node.black()) {
      updates.Blacken(node);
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
