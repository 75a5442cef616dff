#include "core/engine.h"

#include <algorithm>

#include <absl/strings/str_cat.h>

#include "common/status.h"
#include "core/update/rounds.h"

namespace twohop {

Engine::Engine(const GraphOptions& options)
    : options_(options),
      store_(options),
      shards_(store_, options),
      deleter_(store_, shards_, options_) {}

absl::StatusOr<EdgeCounts> Engine::Apply(const EdgeBatch& batch, uint64_t steps) {
  const std::lock_guard change(change_mutex_);
  TWOHOP_TRY(CheckRoom(2 * batch.insertions()));
  const EdgeCounts before = TotalEdgeCounts();

  Rounds rounds(batch);
  std::optional<Round> round = rounds.Next();
  Turn turn(turns_);
  mid_change_ = true;
  while (round) {
    if (!round->deleted_edges.empty()) deleter_.DeleteEdges(round->deleted_edges, turn);
    if (!round->deleted_vertices.empty()) deleter_.DeleteVertices(round->deleted_vertices, turn);
    if (!round->inserted_edges.empty()) Insert(round->inserted_edges, turn);
    round = rounds.Next();
    if (round) turn.LetQueriesIn();
  }
  mid_change_ = false;
  sequence_ += steps;
  return TotalEdgeCounts() - before;
}

bool Engine::SettleSome() {
  const std::lock_guard change(change_mutex_);
  if (IsSettled()) return true;
  Turn turn(turns_);
  mid_change_ = true;
  if (const uint64_t red = RedEdges(); red > 0) {
    shards_.Each(red, [](Shard& shard) { shard.StartSettling(); });
    Receive(red);
    FinishFlushes(turn);
  } else {
    deleter_.RepairSome(turn);
  }
  mid_change_ = false;
  return IsSettled();
}

void Engine::AdoptStore(uint64_t sequence, std::span<const uint64_t> edges_by_shard) {
  Turn turn(turns_);
  sequence_ = sequence;
  team().Run([&](int index) { shards()[index]->Adopt(edges_by_shard[index]); });
  shards_.RankUnstored(turn);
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

void Engine::Insert(const Endpoints& edges, Turn& turn) {
  const size_t count = edges.words().size() / 2;
  store_.Reserve(2 * count);
  shards_.Each(count, [&](Shard& shard) { shard.Resolve(edges); });
  shards_.Each(count, [&](Shard& shard) { shard.Link(edges, shards()); });
  Receive(count);
  unflushed_edges_ = count;
  FinishFlushes(turn);
  unflushed_edges_ = 0;
}

void Engine::Receive(size_t items) {
  shards_.Each(items, [this](Shard& shard) { shard.Receive(shards()); });
  shards_.RaiseBar();
}

void Engine::FinishFlushes(Turn& turn) {
  while (std::ranges::any_of(shards(), &Shard::flushing)) {
    turn.LetQueriesIn();
    shards_.Each([](Shard& shard) { shard.Flush(); });
    Receive(SIZE_MAX);
  }
}

EdgeCounts Engine::TotalEdgeCounts() const {
  EdgeCounts total = deleter_.counts();
  for (const auto& shard : shards()) total += shard->edge_counts();
  return total;
}

Position Engine::position() const {
  return {.sequence = sequence_, .settled = !mid_change_ && IsSettled()};
}

GraphStats Engine::Stats() const {
  GraphStats stats{.position = position(),
                   .vertices = store_.VertexCount(),
                   .pending_red_edges = RedEdges(),
                   .edge_counts = TotalEdgeCounts(),
                   .pending_repairs = deleter_.pending(),
                   .repairs = deleter_.repairs()};
  for (int i = 0; i < options_.shards; ++i) {
    stats.updates += shards()[i]->update_counts();
    stats.shards.push_back({.vertices = store_.shard(i).vertices(),
                            .edges = shards()[i]->edges(),
                            .stored_sketches = store_.shard(i).stored_sketches(),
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
