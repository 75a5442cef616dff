#pragma once

#include "core/sketch/registers.h"
#include "core/store/store.h"

namespace twohop {

// Adds B1(v) to `sketch`, from its adjacency alone.
void AddNeighbourHashes(const Store& store, Vertex v, Registers sketch);

// Returns the sketch of B1(v): a hub's own, or else one that it builds in `buffer`.
RegistersView OneBallSketch(const Store& store, Vertex v, Registers buffer);

// Adds B2(v) to `sketch`, as the union of the 1-balls of v's neighbours. Each of those is
// either a hub's sketch or fewer than NeighbourSet::kHubDegree hashes.
void AssembleTwoBall(const Store& store, Vertex v, Registers sketch);

// Adds the deltas of v's neighbours to its stored 2-ball, or to a copy. That gives the sketch that
// settling would, unless deletions have left it stale.
void AddDeltas(const Store& store, Vertex v, Registers sketch);

}  // namespace twohop
