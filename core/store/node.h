#pragma once

#include <cstdint>

#include "core/store/neighbour_set.h"

namespace twohop {

// What nearly every update needs of a vertex, in half a cache line.
//
// Only a hub keeps a sketch of its 1-ball: for the rest, the short list of neighbours serves as
// one. Only hubs and contenders for the ranking store a sketch of their 2-ball: for the rest it is
// assembled on demand from a few 1-balls, so they need no updates and are never behind.
struct alignas(32) Node {
  uint32_t black() const { return out.size() - red; }

  NeighbourSet out;
  uint32_t red;  // Edges since the threshold was last reached, or the vertex settled.
  uint32_t hub;  // If out.is_hub(): the row in ShardStore::one_balls and hub_news.
  union {
    uint32_t ball;     // If `stored`: the row in ShardStore::two_balls and standings.
    uint32_t loudest;  // If not: the largest degree announced by a neighbour. See Bar.
  };
  uint8_t ceiling;       // No token in the 1-ball is larger.
  uint8_t news_ceiling;  // The largest that changed its sketch since the last flush, or 0.
  bool stored : 1;
  bool unranked : 1;     // Erased, or another partition's: it stores no 2-ball, and enters no heap.
  bool to_repair : 1;    // In the list of vertices whose 2-ball may be in doubt.
  bool to_resketch : 1;  // In that of hubs whose 1-ball may be.
  uint8_t : 0;
  uint8_t unsent : 6;  // Unless this is a hub: how many of the last neighbours await a flush.
  bool flush_due : 1;  // In the queue of flushes.
  bool to_settle : 1;  // In the list of vertices that may have red edges.
};

static_assert(sizeof(Node) == 32);

}  // namespace twohop
