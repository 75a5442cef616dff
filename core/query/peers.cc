#include "core/query/peers.h"

#include "common/status.h"
#include "core/query/answering.h"

namespace twohop {

void SetPeers(Graph& graph, Peers& peers) { Engine::Of(graph).set_peers(&peers); }

absl::StatusOr<Share> OwnShare(const Graph& graph, const ShareQuestion& question) {
  const QueryOptions options;
  Query query(Engine::Of(graph), options);
  Share share{.best = BestInHeaps(query, question.h)};
  for (const std::string& id : question.ids) {
    TWOHOP_TRY(CheckId(id));
    TWOHOP_TRY(query.Pause());
    SharedBall& ball = share.balls.emplace_back();
    const std::optional<Vertex> v = query.store().Find(id);
    if (!v) continue;
    const SetSketch sketch(query, *v);
    ball = {{sketch.ball().begin(), sketch.ball().end()}, sketch.Unheard(), sketch.Doubted()};
  }
  share.settled = query.position().settled;
  return share;
}

}  // namespace twohop
