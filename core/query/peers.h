// What the partitions of one graph ask of each other.
//
// Each holds every edge and every 1-ball, and only its own vertices' 2-balls and ranking. It can
// assemble the 2-ball of any small vertex, so it needs its peers for hubs and for rankings alone.

#pragma once

#include <functional>
#include <string>
#include <vector>

#include "twohop/graph.h"

namespace twohop {

struct ShareQuestion {
  std::vector<std::string> ids;  // Whose 2-balls are wanted.
  size_t h = 0;                  // How much of the partition's own ranking.
  bool settled = false;          // The asker is, and wants a settled answer.
};

struct SharedBall {
  std::vector<uint8_t> registers;  // Empty for a vertex that is not there.
  double unheard = 0;              // As in SetSketch.
  double doubted = 0;
};

struct Share {
  bool settled = false;
  std::vector<SharedBall> balls;  // One for each id, each with the asker's number of registers.
  std::vector<RankedVertex> best;
};

class Peers {
 public:
  virtual ~Peers() = default;

  // The answer reflects every change that the asker has applied. Thread-safe.
  virtual absl::StatusOr<Share> Ask(int partition, const ShareQuestion& question,
                                    const std::function<bool()>& cancelled) = 0;
};

// Call before the first query. Without it, a partition ranks its own vertices alone. `peers`
// outlives the queries.
void SetPeers(Graph& graph, Peers& peers);

// This partition's answer, for which it asks nobody.
absl::StatusOr<Share> OwnShare(const Graph& graph, const ShareQuestion& question);

}  // namespace twohop
