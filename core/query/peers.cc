#include "core/query/peers.h"

#include "common/status.h"
#include "core/query/set_sketch.h"
#include "core/query/top_candidates.h"

namespace twohop {

void SetPeers(Graph& graph, Peers& peers) { Engine::Of(graph).set_peers(&peers); }

absl::StatusOr<PeerReply> AnswerPeer(const Graph& graph, const PeerRequest& request) {
  const QueryOptions options;
  Query query(graph, options);
  PeerReply reply{.best = BestInHeaps(query, request.h)};
  for (const std::string& id : request.ids) {
    TWOHOP_TRY(CheckId(id));
    TWOHOP_TRY(query.Yield());
    BallSketch& ball = reply.balls.emplace_back();
    const std::optional<Vertex> v = query.store().Find(id);
    if (!v) continue;
    const SetSketch sketch(query, *v);
    ball = {{sketch.ball().begin(), sketch.ball().end()},
            sketch.PendingGrowth(),
            sketch.PendingShrinkage()};
  }
  reply.settled = query.position().settled;
  return reply;
}

}  // namespace twohop
