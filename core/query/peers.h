// What the partitions of one graph ask of each other.
//
// Each holds every edge and every 1-ball, but only its own vertices' 2-balls and ranking. It can
// assemble the 2-ball of any vertex that is no hub, so it needs its peers only for hubs and
// rankings.

#pragma once

#include <functional>
#include <string>
#include <vector>

#include "twohop/graph.h"

namespace twohop {

struct PeerRequest {
  std::vector<std::string> ids;  // The vertices whose 2-balls are wanted.
  size_t h = 0;                  // How many vertices of the peer's own ranking are wanted.
  bool settled = false;          // The caller is settled, and wants a settled reply.
};

// A copy of a sketch, and how far behind it may be.
struct BallSketch {
  std::vector<uint8_t> registers;  // This is empty for a vertex that is not there.
  double pending_growth = 0;       // See SetSketch for these two.
  double pending_shrinkage = 0;
};

struct PeerReply {
  bool settled = false;
  std::vector<BallSketch> balls;  // One for each id, each with the caller's number of registers.
  std::vector<RankedVertex> best;
};

class Peers {
 public:
  virtual ~Peers() = default;

  // The reply reflects every change that the caller has applied. This is thread-safe.
  virtual absl::StatusOr<PeerReply> Ask(int partition, const PeerRequest& request,
                                        const std::function<bool()>& cancelled) = 0;
};

// Call this before the first query. Without it, a partition ranks only its own vertices. `peers`
// outlives the queries.
void SetPeers(Graph& graph, Peers& peers);

// Graph::Top, among only the vertices that this partition ranks. It asks no peer.
absl::StatusOr<Ranking> OwnTop(const Graph& graph, size_t h);

// Answers a peer from this partition alone.
absl::StatusOr<PeerReply> AnswerPeer(const Graph& graph, const PeerRequest& request);

}  // namespace twohop
