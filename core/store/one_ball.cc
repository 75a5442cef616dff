#include "core/store/one_ball.h"

namespace twohop {

void SketchOneBall(const Store& store, ShardStore& own, Row x, std::span<const Vertex> neighbours) {
  Node& node = own.nodes[x];
  const Registers sketch = own.AddOneBall(node);
  AddToken(sketch, own.tokens[x]);
  for (const Vertex y : neighbours) AddToken(sketch, store.token(y));
  for (const Vertex y : neighbours.last(node.red)) own.hub_news[node.hub].Add(store.token(y));
}

}  // namespace twohop
