#include "core/query/ball_bounds.h"

#include <algorithm>

#include "core/memory/prefetch.h"

namespace twohop {
namespace {

// In a directed graph the anchor may have no edge back to v, which is then one more member.
uint64_t LeastWith(const Store& store, Vertex v, Vertex anchor) {
  const bool holds_v = !store.directed() || InOneBall(store, anchor, v);
  return store.state(anchor).out.size() + (holds_v ? 1 : 2);
}

}  // namespace

// The register that an id hashes to is quicker to compare than its text, and has no bearing on the
// values that the estimate is made from.
bool IsBetterAnchor(const Store& store, Vertex a, Vertex b) {
  const uint32_t degree_a = store.state(a).out.size();
  const uint32_t degree_b = store.state(b).out.size();
  if (degree_a != degree_b) return degree_a > degree_b;
  if (store.hash(a).index != store.hash(b).index) return store.hash(a).index < store.hash(b).index;
  return a != b && store.Id(a) < store.Id(b);
}

BallBounds BoundsByScan(const Store& store, Vertex v) {
  static thread_local Scratch<Vertex> buffer;
  const std::span<const Vertex> neighbours = store.state(v).out.CopyTo(buffer);
  constexpr size_t kLookahead = 32;
  for (const Vertex x : neighbours.first(std::min(kLookahead, neighbours.size()))) {
    Prefetch(&store.state(x));
  }
  Vertex anchor = v;
  uint64_t anchor_degree = neighbours.size();
  uint64_t degrees = 0;
  for (size_t i = 0; i < neighbours.size(); ++i) {
    if (i + kLookahead < neighbours.size()) Prefetch(&store.state(neighbours[i + kLookahead]));
    const uint64_t degree = store.state(neighbours[i]).out.size();
    degrees += degree;
    if (degree < anchor_degree || !IsBetterAnchor(store, neighbours[i], anchor)) continue;
    anchor = neighbours[i];
    anchor_degree = degree;
  }
  // Each neighbour adds itself and its own neighbours. In an undirected graph one of those is v. In
  // a directed one that is known only for the anchor.
  const uint64_t least = LeastWith(store, v, anchor);
  const bool anchor_holds_v = anchor != v && least == anchor_degree + 1;
  const uint64_t sum =
      store.directed() ? neighbours.size() + degrees + (anchor_holds_v ? 0 : 1) : degrees + 1;
  return {anchor, least, std::min(sum, store.VertexCount()), std::max(degrees, neighbours.size())};
}

BallBounds BoundsOfLargeHub(const Store& store, Vertex v) {
  const NeighbourSet& neighbours = store.state(v).out;
  Vertex anchor = v;
  for (int shard = 0; shard < store.layout().shards(); ++shard) {
    for (const Row row : store.shard(shard).large_hubs) {
      const Vertex hub = store.layout().VertexAt(shard, row);
      if (store.state(hub).out.size() < store.state(anchor).out.size()) break;
      if (IsBetterAnchor(store, hub, anchor) && neighbours.Contains(hub)) anchor = hub;
    }
  }
  return {anchor, LeastWith(store, v, anchor), store.VertexCount(), UINT64_MAX};
}

}  // namespace twohop
