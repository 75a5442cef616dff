#include "core/engine/engine.h"

#include "common/status.h"
#include "core/engine/rounds.h"
#include "core/store/batch_changes.h"

namespace twohop {
namespace {

// Building costs several times less for an edge than Lazy-Alg does, but must be done for the edges
// that are there already too.
constexpr uint64_t kFewestEdgesToLoad = 65'536;
constexpr uint64_t kGraphEdgesPerLoaded = 4;

// The more often queries come, the more of its speed a stream gives up for them.
size_t InsertionsPerRound(bool loading, const WriteLock& lock) {
  if (!loading && lock.DelaysReadersOften()) return kInsertionsPerShortRound;
  return lock.HasDelayedReadersLately() ? kChangesPerRound : kInsertionsPerLongRound;
}

}  // namespace

Engine::Engine(const GraphOptions& options)
    : options_(options),
      growth_bound_(options),
      pool_(options.shards),
      store_(options),
      ranker_(store_, pool_, options),
      inserter_(store_, pool_, ranker_, options),
      builder_(store_, pool_, ranker_, inserter_, StaleLimits(options.phi)),
      deleter_(store_, pool_, ranker_, inserter_, builder_, StaleLimits(options.phi)),
      compactor_(store_, ranker_),
      tagger_(store_),
      timeline_(store_.partition()) {}

absl::StatusOr<EdgeCounts> Engine::Apply(const EdgeBatch& batch, const BatchHeader& header,
                                         uint64_t steps) {
  const MutexLock change(change_mutex_);
  if (header.observer) header.observer->BeforeBatch(batch);
  WriteLock lock(graph_mutex_);
  TWOHOP_TRY(store_.CheckRoom(2 * batch.insertions()));
  if (header.window && header.window->step == 0)
    return absl::InvalidArgumentError("a window's step must be at least a second");
  const EdgeCounts before = TotalEdgeCounts();
  mid_change_ = true;
  if (batch.deletes_all()) {
    deleter_.DeleteAll(lock);
    // History can then be replayed from its start.
    if (header.window || timeline_.state().window.clock == Window::Clock::kEvent)
      timeline_.Reset({});
    for (; HasWork(); lock.YieldToReaders()) SettleSome(lock);
  }
  if (header.window) ChangeWindow(*header.window, header.stamp);
  if (batch.sets_walk()) walk_ = batch.walk();
  const bool by_rows = header.observer && batch.size() > 0;
  by_rows ? ApplyRowByRow(batch, header, lock) : ApplyAtOnce(batch, header, lock);
  ranker_.CheckFalls();
  mid_change_ = false;
  sequence_ += steps;
  PublishWindow();
  growth_bound_.Update(store_);
  return TotalEdgeCounts() - before;
}

bool Engine::ShouldLoad(uint64_t backlog) const {
  const double kept = static_cast<double>(backlog) * store_.partition().KeptShare();
  return backlog >= kFewestEdgesToLoad &&
         (ranker_.awaits_load_rescan() ||
          kept * kGraphEdgesPerLoaded >= static_cast<double>(store_.EdgeCount()));
}

void Engine::ApplyAtOnce(const EdgeBatch& batch, const BatchHeader& header, WriteLock& lock) {
  const bool loading = ShouldLoad(header.backlog);
  const auto apply = [&](const EdgeBatch& part) ABSL_NO_THREAD_SAFETY_ANALYSIS {
    ApplyRounds(part, header.stamp, loading ? Pacing::kLoad : Pacing::kStream, lock);
  };
  store_.timed() ? ApplyInWindow(batch, header.stamp, loading, apply, lock) : apply(batch);
}

// A live stream may never pause for long enough to settle, so it helps to build after a load.
void Engine::ApplyRounds(const EdgeBatch& batch, const Stamp& stamp, Pacing pacing,
                         WriteLock& lock) {
  const bool loading = pacing == Pacing::kLoad;
  tagger_.Apply(batch, stamp, lock);
  const Partition& partition = store_.partition();
  const EdgeBatch kept =
      partition.is_whole() ? EdgeBatch() : BatchChanges::KeptBy(partition, batch);
  Rounds rounds(partition.is_whole() ? batch : kept);
  size_t scored = 0;
  for (std::optional<Round> round = rounds.Next(InsertionsPerRound(loading, lock)); round;) {
    if (!round->deleted_edges.empty()) deleter_.DeleteEdges(round->deleted_edges, lock);
    if (!round->deleted_vertices.empty()) deleter_.DeleteVertices(round->deleted_vertices, lock);
    const auto times = store_.timed() ? round->times : std::span<const int64_t>();
    if (!round->inserted_edges.empty() && loading) {
      inserter_.Load(round->inserted_edges, times);
      builder_.OnLoad(lock);
    } else if (!round->inserted_edges.empty()) {
      inserter_.Insert(round->inserted_edges, times, lock);
    }
    if (!loading && builder_.unbuilt() > 0) builder_.BuildSome(lock);
    const size_t done = rounds.changes_taken();
    round = rounds.Next(InsertionsPerRound(loading, lock));
    if (pacing == Pacing::kStream && builder_.unbuilt() == 0 &&
        (!round || done - scored >= kChangesPerScoring))
      ranker_.AfterChanges(done - std::exchange(scored, done), lock);
    if (round) lock.YieldToReaders();
  }
}

bool Engine::SettleSome() {
  const MutexLock change(change_mutex_);
  // A graph at rest is asked to settle often, and that should not make queries wait.
  graph_mutex_.LockShared();
  const bool has_work = HasWork();
  graph_mutex_.UnlockShared();
  if (!has_work) return true;

  WriteLock lock(graph_mutex_);
  mid_change_ = !IsSettled();
  SettleSome(lock);
  mid_change_ = false;
  growth_bound_.Update(store_);
  return !HasWork();
}

void Engine::SettleSome(WriteLock& lock) {
  if (inserter_.has_work()) {
    inserter_.SettleSome(lock);
  } else if (deleter_.has_work()) {
    deleter_.SettleSome(lock);
    ranker_.CheckFalls();
  } else if (builder_.unbuilt() > 0) {
    builder_.BuildSome(lock);
  } else if (!ranker_.settled()) {
    ranker_.SettleSome();
  } else {
    compactor_.CompactSome(pins_ == 0);
  }
}

void Engine::FreeBuffers() {
  const MutexLock change(change_mutex_);
  const WriteLock lock(graph_mutex_);
  for (int shard = 0; shard < options_.shards; ++shard) {
    inserter_.FreeBuffers(shard);
    builder_.shard(shard).FreeBuffers();
    deleter_.FreeBuffers(shard);
  }
}

void Engine::FinishLoading(uint64_t sequence, const Window& window) {
  const MutexLock change(change_mutex_);
  WriteLock lock(graph_mutex_);
  sequence_ = sequence;
  timeline_.set_window(window);
  store_.set_timed(window.seconds > 0);
  builder_.OnLoad(lock);
  while (HasWork()) SettleSome(lock);
  growth_bound_.Update(store_);
}

bool Engine::HasWork() const {
  return inserter_.has_work() || deleter_.has_work() || !IsSettled() ||
         compactor_.HasWork(pins_ == 0);
}

uint64_t Engine::PendingRepairs() const {
  const uint64_t sketches = store_.Sum([](const ShardStore& shard) {
    return shard.hubs.stale_one_balls() + shard.hubs.stale_two_balls() + shard.hubs.unbuilt();
  });
  return sketches + (ranker_.settled() ? 0 : 1);
}

bool Engine::IsSettled() const { return inserter_.red_edges() == 0 && PendingRepairs() == 0; }

EdgeCounts Engine::TotalEdgeCounts() const {
  EdgeCounts total = inserter_.edge_counts();
  total += deleter_.edge_counts();
  total += tagger_.counts();
  total.late = timeline_.late();
  total.ahead = timeline_.ahead();
  return total;
}

}  // namespace twohop
