#include "core/query/peers.h"

#include "common/status.h"
#include "core/query/set_sketch.h"
#include "core/query/top.h"

namespace twohop {

void SetPeers(Graph& graph, Peers& peers) { Engine::Of(graph).set_peers(&peers); }

absl::StatusOr<Share> OwnShare(const Graph& graph, const ShareQuestion& question) {
  const QueryOptions options;
  Query query(graph, options);
  Share share{.best = BestInHeaps(query, question.h)};
  for (const std::string& id : question.ids) {
    TWOHOP_TRY(CheckId(id));
    TWOHOP_TRY(query.Yield());
    SharedBall& ball = share.balls.emplace_back();
    const std::optional<Vertex> v = query.store().Find(id);
    if (!v) continue;
    const SetSketch sketch(query, *v);
    ball = {{sketch.ball().begin(), sketch.ball().end()},
            sketch.PendingGrowth(),
            sketch.PendingShrinkage()};
  }
  share.settled = query.position().settled;
  return share;
}

}  // namespace twohop
