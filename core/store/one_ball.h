#pragma once

#include <algorithm>
#include <utility>

#include "core/store/store.h"

namespace twohop {

// Adds a vertex to the hubs, builds the sketch of its 1-ball, and carries its delta over.
void MakeHub(const Store& store, ShardStore& own, Row x);

// Adds y to x's neighbours. Returns false if it was there already.
inline bool AddNeighbour(const Store& store, ShardStore& own, Row x, VertexState& state, Vertex y) {
  if (state.out.size() + 1 == NeighbourSet::kHubDegree && !state.out.Contains(y)) {
    MakeHub(store, own, x);
  }
  if (!state.out.Insert(y, own.pool)) return false;
  if (state.out.size() > ShardStore::kLargeHubDegree) {
    if (state.out.size() == ShardStore::kLargeHubDegree + 1) own.AddLargeHub(x);
    own.large_hubs_changed = true;
  }
  return true;
}

// Adds a new neighbour's hash to the vertex's 1-ball. Returns false if that has left its sketch as
// it was. Only about registers / degree of a hub's new neighbours change it.
inline bool AddToOneBall(ShardStore& own, VertexState& state, const VertexHash& hash) {
  state.max_register = std::max(state.max_register, hash.value);
  if (!state.out.is_hub()) return true;
  uint8_t& value = own.hubs.one_ball(state.hub)[hash.index];
  return std::exchange(value, std::max(value, hash.value)) < hash.value;
}

inline void AddToDelta(ShardStore& own, VertexState& state, const VertexHash& hash) {
  state.delta_max = std::max(state.delta_max, hash.value);
  if (state.out.is_hub()) {
    own.hubs[state.hub].delta.Add(hash);
  } else {
    ++state.delta_size;
  }
}

}  // namespace twohop
