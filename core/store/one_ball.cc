#include "core/store/one_ball.h"

namespace twohop {

void SketchOneBall(const Store& store, ShardStore& own, Vertex x) {
  VertexState& state = own.states[store.layout().RowOf(x)];
  const std::span<const Vertex> neighbours = state.out.slots();
  const Registers sketch = own.AddOneBall(state);
  AddHash(sketch, store.hash(x));
  for (const Vertex y : neighbours) AddHash(sketch, store.hash(y));
  own.one_ball_sums[state.hub] = RegisterSumOf(sketch);
  for (const Vertex y : neighbours.last(state.delta_size))
    own.hub_deltas[state.hub].Add(store.hash(y));
}

}  // namespace twohop
