#pragma once

#include <algorithm>

#include "core/store/store.h"

namespace twohop {

// Builds the sketch of the 1-ball of a vertex that is becoming a hub, and carries its delta over.
void SketchOneBall(const Store& store, ShardStore& own, Vertex x);

// Adds y to B1(x) and to x's delta. Returns false if it was there already.
inline bool AddToOneBall(const Store& store, ShardStore& own, Vertex x, Vertex y, VertexHash hash) {
  VertexState& state = own.states[store.layout().RowOf(x)];
  if (state.out.size() + 1 == NeighbourSet::kHubDegree && !state.out.Contains(y)) {
    SketchOneBall(store, own, x);
  }
  if (!state.out.Insert(y, own.pool)) return false;
  if (state.out.is_hub()) {
    own.large_hubs_changed |= state.out.size() > ShardStore::kLargeHubDegree;
    if (state.out.size() == ShardStore::kLargeHubDegree + 1) {
      own.large_hubs.push_back(store.layout().RowOf(x));
    }
    // Only about registers / degree of a hub's new neighbours change its sketch.
    uint8_t& value = own.one_balls.Row(state.hub)[hash.index];
    if (hash.value <= value) return true;
    own.one_ball_sums[state.hub].Change(value, hash.value);
    value = hash.value;
    own.hub_deltas[state.hub].Add(hash);
  } else {
    ++state.delta_size;
  }
  state.max_register = std::max(state.max_register, hash.value);
  state.delta_max = std::max(state.delta_max, hash.value);
  return true;
}

}  // namespace twohop
