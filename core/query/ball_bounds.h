#pragma once

#include <cstdint>
#include <span>

#include "core/view/graph_view.h"

namespace twohop {

// What degrees alone say for certain about B2(v), which is the union of its neighbours' 1-balls.
// They depend only on the graph, and not on the order in which its edges came.
struct BallBounds {
  // Of v and its neighbours, the one with the largest degree. B2(v) contains its 1-ball.
  Vertex anchor;
  uint64_t least;
  uint64_t most;
  // The adjacency entries that a search of the ball reads, or more than any budget if not known.
  uint64_t work;
};

// Reads the degree of every neighbour. The ball is at least the largest of their 1-balls, and at
// most their sum, or the graph.
BallBounds BoundsByScan(const GraphView& view, Vertex v);

// For a vertex with too many neighbours to scan. Only another large hub can have a larger degree,
// so this finds the same anchor and the same `least`. `most` is the size of the graph.
BallBounds BoundsOfLargeHub(const GraphView& view, Vertex v);

// Whether `a` makes a better anchor than `b`. Ties are broken by id.
bool IsBetterAnchor(const GraphView& view, Vertex a, Vertex b);

// These two are what one store can say towards the bounds.
struct NeighbourDegrees {
  Vertex anchor;  // The best of v and those neighbours.
  uint64_t sum = 0;
};
NeighbourDegrees ScanDegrees(const Store& store, Vertex v, std::span<const Vertex> neighbours);
Vertex AnchorOfLargeHub(const Store& store, Vertex v);

}  // namespace twohop
