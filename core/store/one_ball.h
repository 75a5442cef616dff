#pragma once

#include <algorithm>

#include "core/store/store.h"

namespace twohop {

// Adds a vertex to the hubs, builds the sketch of its 1-ball, and carries its delta over.
void MakeHub(const Store& store, ShardStore& own, Row x);

// Adds y to B1(x) and to x's delta. Returns false if it was there already.
inline bool AddToOneBall(const Store& store, ShardStore& own, Row x, VertexState& state, Vertex y) {
  if (state.out.size() + 1 == NeighbourSet::kHubDegree && !state.out.Contains(y)) {
    MakeHub(store, own, x);
  }
  if (!state.out.Insert(y, own.pool)) return false;
  const VertexHash hash = store.hash(y);
  if (state.out.is_hub()) {
    if (state.out.size() == ShardStore::kLargeHubDegree + 1) own.large_hubs.push_back(x);
    own.large_hubs_changed |= state.out.size() > ShardStore::kLargeHubDegree;
    // Only about registers / degree of a hub's new neighbours change its sketch.
    uint8_t& value = own.hubs.one_ball(state.hub)[hash.index];
    if (hash.value <= value) return true;
    Hub& hub = own.hubs[state.hub];
    hub.one_ball_sum.Change(value, hash.value);
    hub.delta.Add(hash);
    value = hash.value;
  } else {
    ++state.delta_size;
  }
  state.max_register = std::max(state.max_register, hash.value);
  state.delta_max = std::max(state.delta_max, hash.value);
  return true;
}

}  // namespace twohop
