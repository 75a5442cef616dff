#pragma once

#include <cstdint>

#include "core/store/neighbour_set.h"

namespace twohop {

// What nearly every update needs to know of a vertex, in half a cache line.
//
// Only a hub keeps a sketch of its 1-ball. For any other vertex, the short list of its neighbours
// serves as one. Only hubs and candidates for the ranking store a sketch of their 2-ball. The other
// 2-balls are assembled from a few 1-balls when asked for, so they need no updates and never lag.
struct alignas(32) VertexState {
  // The paper's black edges are those that all in-neighbours have been told of.
  uint32_t black() const { return out.size() - red; }

  NeighbourSet out;
  uint32_t red;  // The edges that came since the last flush.
  uint32_t hub;  // If out.is_hub(): its row in ShardStore::one_balls and the columns beside it.
  union {
    uint32_t ball;  // If `stored`: its row in ShardStore::two_balls and the columns beside it.
    uint32_t max_neighbour_degree;  // If not: the largest that a push announced. See RankThreshold.
  };
  uint8_t max_register;  // No hash in the 1-ball has a larger value.
  // The delta is what the sketch of the 1-ball has gained since the last flush. This is its largest
  // value, or 0 if it is empty.
  uint8_t delta_max;
  bool stored : 1;  // It stores a sketch of its 2-ball.
  bool
      unranked : 1;  // It is erased, or another partition's: it stores no 2-ball and is in no heap.
  bool stale_two_ball_listed : 1;  // It is in the Rebuilder's list for settling.
  bool stale_one_ball_listed : 1;  // It is in the Unlinker's list for settling.
  uint8_t : 0;
  uint8_t delta_size : 6;  // Unless it is a hub, the delta is this many of its last neighbours.
  bool flush_queued : 1;   // It is in LightUpdates' queue of flushes.
  bool red_listed : 1;     // It is in LightUpdates' list for settling.
};

static_assert(sizeof(VertexState) == 32);

}  // namespace twohop
