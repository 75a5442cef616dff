#include "core/store/one_ball.h"

namespace twohop {

void SketchOneBall(const Store& store, ShardStore& own, Vertex x) {
  Node& node = own.nodes[store.layout().RowOf(x)];
  const std::span<const Vertex> neighbours = node.out.slots();
  const Registers sketch = own.AddOneBall(node);
  AddToken(sketch, store.token(x));
  for (const Vertex y : neighbours) AddToken(sketch, store.token(y));
  own.one_ball_tallies[node.hub] = TallyOf(sketch);
  for (const Vertex y : neighbours.last(node.unsent)) own.hub_news[node.hub].Add(store.token(y));
}

}  // namespace twohop
