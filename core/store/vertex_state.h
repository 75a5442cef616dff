#pragma once

#include <cstdint>

#include "core/store/neighbour_set.h"

namespace twohop {

// What nearly every update needs to know of a vertex, in half a cache line.
//
// Only a hub stores sketches. For any other vertex, the short list of its neighbours serves as its
// 1-ball, and its 2-ball is assembled from a few 1-balls when asked for. So it needs no updates and
// never lags, and no shape of graph can make the sketches outweigh the edges.
struct alignas(32) VertexState {
  // The paper's black edges are those that all in-neighbours have been told of.
  uint32_t black() const { return out.size() - red; }

  NeighbourSet out;
  uint32_t red;               // The edges that came since the last flush.
  uint32_t announced_degree;  // See Announcer.
  union {
    uint32_t hub;     // If out.is_hub(): its index in Hubs.
    uint32_t excess;  // If not: what its neighbours have announced. See RankThreshold.
  };
  uint8_t max_register;  // No hash in the 1-ball has a larger value.
  // The delta is what the sketch of the 1-ball has gained since the last flush. This is its largest
  // value, or 0 if it is empty.
  uint8_t delta_max;
  uint8_t delta_size;  // Unless it is a hub, the delta is this many of its last neighbours.

  bool erased : 1;                 // Its row is free, and is not ranked.
  bool unscored : 1;               // It is in ShardRanker's queue of candidates to score.
  bool outranks_leaves : 1;        // TiedLeaves relies on it.
  bool flush_queued : 1;           // It is in LightUpdates' queue of flushes.
  bool red_listed : 1;             // It is in LightUpdates' list for settling.
  bool stale_one_ball_listed : 1;  // It is in the Unlinker's list for settling.
  bool stale_two_ball_listed : 1;  // It is in the Rebuilder's list for settling.
  bool has_loop : 1;               // EdgeTimes holds a self-loop of it.
};

static_assert(sizeof(VertexState) == 32);

}  // namespace twohop
