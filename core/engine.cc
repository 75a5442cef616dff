#include "core/engine.h"

#include <algorithm>

#include <absl/strings/str_cat.h>

namespace twohop {
namespace {

// Enough work to hide the cost of the barriers, and little enough to keep queries waiting for about
// a millisecond.
constexpr size_t kEdgesPerRound = 2048;
// A smaller round is over before another thread could wake.
constexpr size_t kEdgesWorthThreads = 64;

void LetQueriesIn(std::unique_lock<TurnLock>& turn) {
  turn.unlock();
  turn.lock();
}

}  // namespace

Engine::Engine(const GraphOptions& options)
    : options_(options), store_(options), bar_(options.registers), team_(options.shards) {
  for (int i = 0; i < options.shards; ++i) {
    shards_.push_back(std::make_unique<Shard>(store_, i, options, bar_));
  }
}

absl::StatusOr<EdgeCounts> Engine::Apply(const EdgeBatch& batch) {
  const std::lock_guard change(change_mutex_);
  if (absl::Status status = CheckRoom(2 * batch.size()); !status.ok()) return status;
  const EdgeCounts before = TotalEdgeCounts();

  std::unique_lock turn(turns_);
  mid_batch_ = true;
  for (size_t first = 0; first < batch.size(); first += kEdgesPerRound) {
    if (first > 0) LetQueriesIn(turn);
    const size_t edges = std::min(kEdgesPerRound, batch.size() - first);
    ApplyRound(Endpoints(batch, first, edges));
    unflushed_edges_ = edges;
    FinishFlushes(turn);
    unflushed_edges_ = 0;
  }
  mid_batch_ = false;
  ++sequence_;

  const EdgeCounts after = TotalEdgeCounts();
  return EdgeCounts{.inserted = after.inserted - before.inserted,
                    .duplicates = after.duplicates - before.duplicates,
                    .self_loops = after.self_loops - before.self_loops};
}

bool Engine::SettleSome() {
  const std::lock_guard change(change_mutex_);
  if (RedEdges() == 0) return true;
  std::unique_lock turn(turns_);
  const bool in_parallel = RedEdges() >= kEdgesWorthThreads;
  OnEveryShard(in_parallel, [](Shard& shard) { shard.StartSettling(); });
  Receive(in_parallel);
  FinishFlushes(turn);
  return RedEdges() == 0;
}

void Engine::AdoptStore(uint64_t sequence, std::span<const uint64_t> edges_by_shard) {
  sequence_ = sequence;
  team_.Run([&](int index) { shards_[index]->Adopt(edges_by_shard[index]); });
  RaiseBar();
  OnEveryShard(true, [](Shard& shard) { shard.HearLoudVertices(); });
  // In steps, since each raises the bar and so spares later vertices from storing a sketch.
  constexpr Row kRowsPerStep = 8192;
  for (Row first = 0; store_.layout().VertexAt(0, first) < store_.VertexLimit();
       first += kRowsPerStep) {
    OnEveryShard(true, [&](Shard& shard) { shard.Review(first, kRowsPerStep); });
    RaiseBar();
  }
}

absl::Status Engine::CheckRoom(uint64_t new_vertices) const {
  const uint64_t most = store_.layout().max_rows();
  for (int i = 0; i < options_.shards; ++i) {
    if (store_.shard(i).size() + new_vertices > most) {
      return absl::ResourceExhaustedError(
          absl::StrCat("the batch could take a shard past its limit of ", most, " vertices"));
    }
  }
  return absl::OkStatus();
}

void Engine::ApplyRound(const Endpoints& endpoints) {
  const bool in_parallel = endpoints.words().size() >= 2 * kEdgesWorthThreads;
  store_.Reserve(endpoints.words().size());
  OnEveryShard(in_parallel, [&](Shard& shard) { shard.Resolve(endpoints); });
  OnEveryShard(in_parallel, [&](Shard& shard) { shard.Link(endpoints, shards_); });
  Receive(in_parallel);
}

void Engine::Receive(bool in_parallel) {
  OnEveryShard(in_parallel, [this](Shard& shard) { shard.Receive(shards_); });
  RaiseBar();
}

void Engine::RaiseBar() {
  Points bar = 0;
  for (const auto& shard : shards_) bar = std::max(bar, shard->heap().least_points());
  bar_.RaiseTo(bar);
}

void Engine::FinishFlushes(std::unique_lock<TurnLock>& turn) {
  while (std::ranges::any_of(shards_, &Shard::flushing)) {
    LetQueriesIn(turn);
    OnEveryShard(true, [](Shard& shard) { shard.Flush(); });
    Receive(true);
  }
}

void Engine::OnEveryShard(bool in_parallel, absl::FunctionRef<void(Shard&)> step) {
  const auto job = [&](int index) { step(*shards_[index]); };
  if (in_parallel) {
    team_.Run(job);
  } else {
    team_.RunAlone(job);
  }
}

uint64_t Engine::RedEdges() const {
  uint64_t red = 0;
  for (const auto& shard : shards_) red += shard->red_edges();
  return red;
}

EdgeCounts Engine::TotalEdgeCounts() const {
  EdgeCounts total;
  for (const auto& shard : shards_) total += shard->edge_counts();
  return total;
}

Position Engine::position() const {
  return {.sequence = sequence_, .settled = !mid_batch_ && RedEdges() == 0};
}

GraphStats Engine::Stats() const {
  GraphStats stats{.position = position(),
                   .vertices = store_.VertexCount(),
                   .pending_red_edges = RedEdges(),
                   .edge_counts = TotalEdgeCounts()};
  for (int i = 0; i < options_.shards; ++i) {
    stats.updates += shards_[i]->update_counts();
    stats.shards.push_back({.vertices = store_.shard(i).size(),
                            .edges = shards_[i]->edges(),
                            .stored_sketches = store_.shard(i).two_balls.size(),
                            .bytes = store_.ShardBytes(i)});
    stats.edges += stats.shards.back().edges;
  }
  return stats;
}

// Each neighbour withholds fewer than phi red edges for each black one. That bounds what the ball
// lacks, unless the black edges overlap far more than the red ones do, as in the paper's worst
// case.
double Engine::Unheard(double size) const {
  if (unflushed_edges_ > 0) return options_.phi * size + static_cast<double>(unflushed_edges_);
  return std::min(static_cast<double>(RedEdges()), options_.phi * size);
}

}  // namespace twohop
