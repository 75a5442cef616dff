#pragma once

#include <algorithm>

#include "core/store/store.h"

namespace twohop {

// Gives a vertex that is becoming a hub the sketch of its 1-ball. Its unsent neighbours are news.
void SketchOneBall(const Store& store, ShardStore& own, Vertex x);

// Adds y to B1(x) as news, and returns false if it was there.
inline bool AddToOneBall(const Store& store, ShardStore& own, Vertex x, Vertex y, Token token) {
  Node& node = own.nodes[store.layout().RowOf(x)];
  if (node.out.size() + 1 == NeighbourSet::kHubDegree && !node.out.Contains(y)) {
    SketchOneBall(store, own, x);
  }
  if (!node.out.Insert(y, own.pool)) return false;
  if (node.out.is_hub()) {
    // Only about registers / degree of a hub's new neighbours change its sketch.
    uint8_t& value = own.one_balls.Row(node.hub)[token.index];
    if (token.value <= value) return true;
    own.one_ball_tallies[node.hub].Change(value, token.value);
    value = token.value;
    own.hub_news[node.hub].Add(token);
  } else {
    ++node.unsent;
  }
  node.ceiling = std::max(node.ceiling, token.value);
  node.news_ceiling = std::max(node.news_ceiling, token.value);
  return true;
}

}  // namespace twohop
