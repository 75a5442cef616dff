#include "core/query/ball_bounds.h"

#include <algorithm>

#include "core/memory/prefetch.h"

namespace twohop {
namespace {

// In a directed graph the anchor may have no edge back to v, which is then one more member.
uint64_t LeastWith(const GraphView& view, Vertex v, Vertex anchor) {
  const bool holds_v = !view.directed() || view.InOneBall(anchor, v);
  return view.Out(anchor).size() + (holds_v ? 1 : 2);
}

// Each partition has read the degrees of the neighbours that it owns.
NeighbourDegrees FromPartitions(const GraphView& view, Vertex v, bool summed) {
  const Excerpt::Bounds& bounds = view.excerpt().BoundsOf(v, summed);
  NeighbourDegrees degrees{v, bounds.degrees};
  for (const Vertex x : bounds.anchors) {
    if (IsBetterAnchor(view, x, degrees.anchor)) degrees.anchor = x;
  }
  return degrees;
}

}  // namespace

// The register that an id hashes to is quicker to compare than its text, and has no bearing on the
// values that the estimate is made from.
bool IsBetterAnchor(const GraphView& view, Vertex a, Vertex b) {
  const uint32_t degree_a = view.Out(a).size();
  const uint32_t degree_b = view.Out(b).size();
  if (degree_a != degree_b) return degree_a > degree_b;
  if (view.hash(a).index != view.hash(b).index) return view.hash(a).index < view.hash(b).index;
  return a != b && view.Id(a) < view.Id(b);
}

NeighbourDegrees ScanDegrees(const Store& store, Vertex v, std::span<const Vertex> neighbours) {
  constexpr size_t kLookahead = 32;
  for (const Vertex x : neighbours.first(std::min(kLookahead, neighbours.size()))) {
    Prefetch(&store.state(x));
  }
  Vertex anchor = v;
  uint64_t anchor_degree = store.state(v).out.size();
  uint64_t sum = 0;
  for (size_t i = 0; i < neighbours.size(); ++i) {
    if (i + kLookahead < neighbours.size()) Prefetch(&store.state(neighbours[i + kLookahead]));
    const uint64_t degree = store.state(neighbours[i]).out.size();
    sum += degree;
    if (degree < anchor_degree || !IsBetterAnchor(GraphView(store), neighbours[i], anchor))
      continue;
    anchor = neighbours[i];
    anchor_degree = degree;
  }
  return {anchor, sum};
}

Vertex AnchorOfLargeHub(const Store& store, Vertex v) {
  const NeighbourSet& neighbours = store.state(v).out;
  Vertex anchor = v;
  for (int shard = 0; shard < store.layout().shards(); ++shard) {
    for (const Row row : store.shard(shard).large_hubs) {
      const Vertex hub = store.layout().VertexAt(shard, row);
      if (store.state(hub).out.size() < store.state(anchor).out.size()) break;
      if (IsBetterAnchor(GraphView(store), hub, anchor) && neighbours.Contains(hub)) anchor = hub;
    }
  }
  return anchor;
}

BallBounds BoundsByScan(const GraphView& view, Vertex v) {
  static thread_local Scratch<Vertex> buffer;
  const auto [anchor, degrees] =
      view.local() ? ScanDegrees(view.store(), v, view.Out(v).list().CopyTo(buffer))
                   : FromPartitions(view, v, /*summed=*/true);
  // Each neighbour adds itself and its own neighbours. In an undirected graph one of those is v. In
  // a directed one that is known only for the anchor.
  const uint64_t degree = view.Out(v).size();
  const uint64_t least = LeastWith(view, v, anchor);
  const bool anchor_holds_v = anchor != v && least == view.Out(anchor).size() + 1;
  const uint64_t sum = view.directed() ? degree + degrees + (anchor_holds_v ? 0 : 1) : degrees + 1;
  return {anchor, least, std::max(least, std::min(sum, view.VertexCount())),
          std::max(degrees, degree)};
}

BallBounds BoundsOfLargeHub(const GraphView& view, Vertex v) {
  const Vertex anchor = view.local() ? AnchorOfLargeHub(view.store(), v)
                                     : FromPartitions(view, v, /*summed=*/false).anchor;
  const uint64_t least = LeastWith(view, v, anchor);
  return {anchor, least, std::max(least, view.VertexCount()), UINT64_MAX};
}

}  // namespace twohop
