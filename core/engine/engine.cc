#include "core/engine/engine.h"

#include "common/status.h"
#include "core/engine/rounds.h"

namespace twohop {

Engine::Engine(const GraphOptions& options)
    : options_(options),
      pool_(options.shards),
      store_(options),
      ranker_(store_, pool_, options),
      inserter_(store_, pool_, ranker_, options),
      deleter_(store_, pool_, ranker_, inserter_, options.phi) {}

absl::StatusOr<EdgeCounts> Engine::Apply(const EdgeBatch& batch, uint64_t steps) {
  Rounds rounds(batch);
  std::optional<Round> round = rounds.Next();

  const MutexLock change(change_mutex_);
  WriteLock lock(graph_mutex_);
  TWOHOP_TRY(store_.CheckRoom(2 * batch.insertions()));
  const EdgeCounts before = TotalEdgeCounts();
  mid_change_ = true;
  if (batch.deletes_all()) deleter_.DeleteAll(lock);
  while (round) {
    if (!round->deleted_edges.empty()) deleter_.DeleteEdges(round->deleted_edges, lock);
    if (!round->deleted_vertices.empty()) deleter_.DeleteVertices(round->deleted_vertices, lock);
    if (!round->inserted_edges.empty()) inserter_.Insert(round->inserted_edges, lock);
    round = rounds.Next();
    if (round) lock.YieldToReaders();
  }
  mid_change_ = false;
  sequence_ += steps;
  return TotalEdgeCounts() - before;
}

bool Engine::SettleSome() {
  const MutexLock change(change_mutex_);
  // A graph at rest is asked to settle often, and that should not make queries wait.
  graph_mutex_.LockShared();
  const bool settled = IsSettled();
  graph_mutex_.UnlockShared();
  if (settled) return true;

  WriteLock lock(graph_mutex_);
  mid_change_ = true;
  if (inserter_.red_edges() > 0) {
    inserter_.SettleSome(lock);
  } else {
    deleter_.SettleSome(lock);
  }
  mid_change_ = false;
  return IsSettled();
}

void Engine::FinishLoading(uint64_t sequence) {
  const MutexLock change(change_mutex_);
  WriteLock lock(graph_mutex_);
  sequence_ = sequence;
  inserter_.CountLoadedRedEdges();
  ranker_.RankLoadedGraph(lock);
}

bool Engine::IsSettled() const {
  return inserter_.red_edges() == 0 && deleter_.pending_repairs() == 0;
}

EdgeCounts Engine::TotalEdgeCounts() const {
  EdgeCounts total = inserter_.edge_counts();
  total += deleter_.edge_counts();
  return total;
}

}  // namespace twohop
