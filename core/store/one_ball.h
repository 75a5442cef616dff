#pragma once

#include <algorithm>
#include <span>

#include "core/store/store.h"

namespace twohop {

// Gives a vertex that is becoming a hub the sketch of its 1-ball. Its last `node.red` neighbours
// are news.
void SketchOneBall(const Store& store, ShardStore& own, Row x, std::span<const Vertex> neighbours);

// Adds y to B1(x) as news, and returns false if it was there.
inline bool AddToOneBall(const Store& store, ShardStore& own, Row x, Vertex y, Token token) {
  Node& node = own.nodes[x];
  if (node.out.size() + 1 == NeighbourSet::kHubDegree && !node.out.Contains(y)) {
    SketchOneBall(store, own, x, node.out.slots());
  }
  if (!node.out.Insert(y, own.pool)) return false;
  if (node.out.is_hub()) {
    // Only about registers / degree of a hub's new neighbours change its sketch.
    if (!AddToken(own.one_balls.Row(node.hub), token)) return true;
    own.hub_news[node.hub].Add(token);
  }
  node.ceiling = std::max(node.ceiling, token.value);
  node.news_ceiling = std::max(node.news_ceiling, token.value);
  return true;
}

}  // namespace twohop
