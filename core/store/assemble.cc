#include "core/store/assemble.h"

#include "core/memory/prefetch.h"

namespace twohop {

void AddNeighbourTokens(const Store& store, Vertex v, Registers sketch) {
  AddToken(sketch, store.token(v));
  // An empty slot stands in for v. That is faster than a branch.
  for (const Vertex x : store.node(v).out.slots())
    AddToken(sketch, store.token(x == kNoVertex ? v : x));
}

// Each pass fetches what the next one reads.
void AssembleTwoBall(const Store& store, Vertex v, Registers sketch) {
  const NeighbourSet& neighbours = store.node(v).out;

  neighbours.ForEach([&](Vertex x) { Prefetch(&store.node(x)); });
  neighbours.ForEach([&](Vertex x) {
    const NeighbourSet& out = store.node(x).out;
    if (out.is_hub()) {
      PrefetchStart(store.one_ball(x));
    } else {
      Prefetch(&store.token(x));
      PrefetchStart(out.slots());
    }
  });
  neighbours.ForEach([&](Vertex x) {
    const NeighbourSet& out = store.node(x).out;
    if (out.is_hub()) {
      Unite(sketch, store.one_ball(x));
    } else {
      for (const Vertex y : out.slots()) Prefetch(&store.token(y));
    }
  });
  neighbours.ForEach([&](Vertex x) {
    const NeighbourSet& out = store.node(x).out;
    if (out.is_hub()) return;
    AddToken(sketch, store.token(x));
    for (const Vertex y : out.slots()) AddToken(sketch, store.token(y));
  });
  AddToken(sketch, store.token(v));
}

}  // namespace twohop
