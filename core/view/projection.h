#pragma once

#include <cstdint>

#include "twohop/window.h"

namespace twohop {

// A graph that is made from the stored one. A query of it answers as it would if the graph held
// just these edges, so even its degrees are those of the projection.
struct Projection {
  bool is_stored_graph() const { return !undirected && since == kNoTime; }

  bool undirected = false;  // Each edge of a directed graph goes both ways.
  int64_t since = kNoTime;  // The edges that were last seen before this are left out.
};

}  // namespace twohop
