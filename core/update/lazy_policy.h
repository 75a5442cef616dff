#pragma once

#include "core/store/shard_store.h"

namespace twohop {

// Decides which in-neighbours of a vertex are updated with its new edge (Becchetti et al.,
// Algorithm 3).
class LazyPolicy {
 public:
  LazyPolicy(double phi, int k) : phi_(phi), k_(k) {}

  // The new edge is already in `state.out`. A flush is triggered by exactly the same edge as in the
  // paper, however the edges are batched.
  template <typename LightUpdates>
  void OnEdge(Row x, VertexState& state, LightUpdates& updates) const {
    updates.AddRedEdge(state);
    if (state.red >= phi_ * state.black()) {
      updates.MakeEdgesBlack(state);
      updates.ToAllNeighbours(x, state);
    } else {
      updates.ToRandomNeighbours(x, state, k_);
    }
  }

 private:
  double phi_;
  int k_;
};

}  // namespace twohop
