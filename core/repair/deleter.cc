#include "core/repair/deleter.h"

#include <algorithm>
#include <utility>

#include <absl/cleanup/cleanup.h>

#include "core/update/rounds.h"

namespace twohop {
namespace {

// Adds the time until the result is destroyed to `total`.
auto Stopwatch(std::chrono::steady_clock::duration& total) {
  return absl::Cleanup([&total, start = std::chrono::steady_clock::now()] {
    total += std::chrono::steady_clock::now() - start;
  });
}

}  // namespace

void Deleter::DeleteEdges(const Endpoints& edges, Turn& turn) {
  constexpr size_t kLookahead = 16;
  const auto timed = Stopwatch(time_spent_);
  const std::span<const uint64_t> words = edges.words();
  std::vector<Arc> found;
  for (size_t i = 0; i < words.size(); i += 2) {
    if (i + kLookahead < words.size()) {
      store_->PrefetchSlot(words[i + kLookahead]);
      store_->PrefetchSlot(words[i + kLookahead + 1]);
    }
    const std::optional<Vertex> source = store_->Find(edges[i]);
    const std::optional<Vertex> target = store_->Find(edges[i + 1]);
    if (source && target) found.push_back({*source, *target});
  }
  const uint64_t deleted = Unlink(found, turn);
  counts_.deleted += deleted;
  counts_.missing += words.size() / 2 - deleted;
  CheckRanking(turn);
}

void Deleter::DeleteVertices(const Endpoints& vertices, Turn& turn) {
  const auto timed = Stopwatch(time_spent_);
  std::vector<Vertex> found;
  std::vector<Arc> edges;
  turn.BesideQueries([&] {
    for (size_t i = 0; i < vertices.words().size(); ++i) {
      if (const std::optional<Vertex> v = store_->Find(vertices[i])) found.push_back(*v);
    }
    std::ranges::sort(found);
    found.erase(std::ranges::unique(found).begin(), found.end());
    edges = EdgesOf(found);
  });
  for (size_t first = 0; first < edges.size(); first += kChangesPerRound) {
    const size_t count = std::min(kChangesPerRound, edges.size() - first);
    counts_.edges_of_deleted_vertices += Unlink(std::span(edges).subspan(first, count), turn);
  }
  const Layout layout = store_->layout();
  for (const Vertex v : found) {
    shards_->all()[layout.ShardOf(v)]->Forget(layout.RowOf(v));
    store_->EraseVertex(v);
  }
  counts_.deleted_vertices += found.size();
  counts_.missing_vertices += vertices.words().size() - found.size();
  CheckRanking(turn);
}

// An edge between two of them comes twice, and is missing the second time.
std::vector<Arc> Deleter::EdgesOf(std::span<const Vertex> vertices) const {
  std::vector<Arc> edges;
  for (const Vertex v : vertices) {
    store_->node(v).out.ForEach([&](Vertex head) { edges.push_back({v, head}); });
    if (!options_->directed) continue;
    const NeighbourSet& tails = store_->owner(v).in[store_->layout().RowOf(v)];
    tails.ForEach([&](Vertex tail) { edges.push_back({tail, v}); });
  }
  return edges;
}

uint64_t Deleter::Unlink(std::span<const Arc> edges, Turn& turn) {
  if (edges.empty()) return 0;
  const auto each = [&](auto step) { shards_->Each(edges.size(), step); };
  const uint64_t before = shards_->Sum(&Shard::edges);
  turn.BesideQueries([&] { each([&](Shard& shard) { shard.DoubtTails(edges); }); });
  each([&](Shard& shard) { shard.Unlink(edges); });
  FollowLosses(edges.size(), turn);
  unlinked_since_rerank_ += edges.size();
  return before - shards_->Sum(&Shard::edges);
}

void Deleter::FollowLosses(size_t items, Turn& turn) {
  turn.BesideQueries([&] { shards_->Each(items, [](Shard& shard) { shard.TraceLosses(); }); });
  shards_->Each(items, [&](Shard& shard) { shard.TakeDoubts(shards_->all()); });
  shards_->Each(items, [&](Shard& shard) { shard.Revise(shards_->all()); });
  MendDue(turn);
}

void Deleter::MendDue(Turn& turn) {
  // A ball is as much work as several edges.
  constexpr size_t kWeight = 8;
  while (const size_t due = shards_->Sum([](Shard& shard) { return shard.mender().due(); })) {
    turn.BesideQueries(
        [&] { shards_->Each(kWeight * due, [](Shard& shard) { shard.mender().Assemble(); }); });
    shards_->Each(kWeight * due, [](Shard& shard) { shard.mender().Install(); });
  }
  shards_->RaiseBar();
}

// A scan waits until deletions have paid for it, unless the heaps could no longer fill a ranking.
void Deleter::CheckRanking(Turn& turn) {
  constexpr uint64_t kScannedPerDeletion = 16;
  const uint64_t falls = shards_->Sum([](Shard& shard) { return shard.heap().falls(); });
  if (std::exchange(falls_checked_, falls) != falls) ranking_in_doubt_ = !shards_->HoldTheBest();
  if (!ranking_in_doubt_) return;
  const uint64_t scan = store_->VertexLimit() + shards_->Sum(&Shard::edges);
  const uint64_t members = shards_->Sum([](Shard& shard) { return shard.heap().members().size(); });
  if (unlinked_since_rerank_ * kScannedPerDeletion >= scan ||
      std::cmp_less(members, options_->top_capacity)) {
    Rerank(turn);
  }
}

void Deleter::Rerank(Turn& turn) {
  shards_->Rerank(turn);
  ranking_in_doubt_ = false;
  unlinked_since_rerank_ = 0;
  ++reranks_;
}

void Deleter::RepairSome(Turn& turn) {
  const auto timed = Stopwatch(time_spent_);
  if (const uint64_t hubs = shards_->Sum(&Shard::doubted_hubs); hubs > 0) {
    for (const auto& shard : shards_->all()) shard->StartSettlingHubs();
    FollowLosses(hubs, turn);
    CheckRanking(turn);
  } else if (shards_->Sum(&Shard::doubted_balls) > 0) {
    for (const auto& shard : shards_->all()) shard->mender().QueueSettling();
    MendDue(turn);
    CheckRanking(turn);
  } else if (ranking_in_doubt_) {
    Rerank(turn);
  }
}

uint64_t Deleter::pending() const {
  return shards_->Sum(&Shard::doubted_hubs) + shards_->Sum(&Shard::doubted_balls) +
         (ranking_in_doubt_ ? 1 : 0);
}

RepairCounts Deleter::repairs() const {
  return {.one_balls = shards_->Sum(&Shard::resketched_hubs),
          .two_balls = shards_->Sum([](Shard& shard) { return shard.mender().mended(); }),
          .rankings = reranks_,
          .seconds = std::chrono::duration<double>(time_spent_).count()};
}

}  // namespace twohop
