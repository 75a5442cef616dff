#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "twohop/members.h"

namespace twohop {

struct PathAnswer {
  Position position;
  std::vector<size_t> unknown;   // The positions, 0 or 1, of the ids that are not in the graph.
  std::vector<std::string> ids;  // From the start to the end, or none if there is no path.
};

struct SubgraphAnswer {
  // Its ends are positions in `members`. An undirected edge has the earlier one as its source.
  struct Edge {
    uint32_t source;
    uint32_t target;
    int64_t time;  // kNoTime without a window.
  };

  Position position;
  std::vector<size_t> unknown;  // The positions of the ids that are not in the graph.
  std::vector<Member> members;  // Nearest first, with ties in byte order of id, and no degrees.
  std::vector<Edge> edges;      // In the order of their later ends, and then of their earlier ones.
  bool more = false;            // The limit has left some edges out.
};

}  // namespace twohop
