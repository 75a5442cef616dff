#include "core/store/one_ball.h"

#include "core/store/assemble.h"

namespace twohop {

[[gnu::noinline]] void MakeHub(const Store& store, ShardStore& own, Row x) {
  VertexState& state = own.states[x];
  state.hub = own.hubs.Add(x, own.dictionary.IdPrefix(x));
  const Registers sketch = own.hubs.one_ball(state.hub);
  AddNeighbourHashes(store, store.layout().VertexAt(own.index, x), sketch);
  Hub& hub = own.hubs[state.hub];
  for (const Vertex y : state.out.slots().last(state.delta_size)) hub.delta.Add(store.hash(y));
}

}  // namespace twohop
