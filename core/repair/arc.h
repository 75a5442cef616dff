#pragma once

#include <span>

#include "core/memory/scratch.h"
#include "core/store/vertex.h"

namespace twohop {

// Fills `own` with the arcs of `edges` whose tail is in this shard.
inline void CollectArcs(std::span<const Arc> edges, bool directed, Layout layout, int shard,
                        Scratch<Arc>& own) {
  own.Clear();
  for (const auto [u, v] : edges) {
    if (layout.ShardOf(u) == shard) own.Add({u, v});
    if (!directed && layout.ShardOf(v) == shard) own.Add({v, u});
  }
}

}  // namespace twohop
