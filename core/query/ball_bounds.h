#pragma once

#include <cstdint>

#include "core/store/store.h"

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
BallBounds BoundsByScan(const Store& store, Vertex v);

// For a vertex with too many neighbours to scan. Only another large hub can have a larger degree,
// so this finds the same anchor and the same `least`. `most` is the size of the graph.
BallBounds BoundsOfLargeHub(const Store& store, Vertex v);

// Whether `a` makes a better anchor than `b`. Ties are broken by id.
bool IsBetterAnchor(const Store& store, Vertex a, Vertex b);

}  // namespace twohop
