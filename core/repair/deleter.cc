#include "core/repair/deleter.h"

#include <algorithm>
#include <utility>

#include <absl/cleanup/cleanup.h>

namespace twohop {
namespace {

// A deleted vertex's edges are removed in rounds of this many, with queries in between.
constexpr size_t kEdgesPerRound = 2048;

// Adds the time until the result is destroyed to `total`.
auto Stopwatch(std::chrono::steady_clock::duration& total) {
  return absl::Cleanup([&total, start = std::chrono::steady_clock::now()] {
    total += std::chrono::steady_clock::now() - start;
  });
}

}  // namespace

Deleter::Deleter(Store& store, ForkJoinPool& pool, Ranker& ranker, Inserter& inserter, double phi)
    : store_(&store), ranker_(&ranker), shards_(pool, [&](int shard) {
        return std::make_unique<Shard>(
            Shard{shard, Invalidator(store, shard),
                  Unlinker(store, shard, phi, inserter.light_updates(shard)),
                  Rebuilder(store, shard, phi, ranker.shard(shard))});
      }) {}

void Deleter::DeleteEdges(const Endpoints& edges, WriteLock& lock) {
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
    if (!source || !target) continue;
    found.push_back(store_->reversed() ? Arc{*target, *source} : Arc{*source, *target});
  }
  const uint64_t deleted = RunRound(found, lock);
  counts_.deleted += deleted;
  counts_.missing += words.size() / 2 - deleted;
  ranker_->AfterDeletions(found.size(), lock);
}

void Deleter::DeleteVertices(const Endpoints& vertices, WriteLock& lock) {
  const auto timed = Stopwatch(time_spent_);
  std::vector<Vertex> found;
  lock.AlongsideReaders([&] {
    for (size_t i = 0; i < vertices.words().size(); ++i) {
      if (const std::optional<Vertex> v = store_->Find(vertices[i])) found.push_back(*v);
    }
    std::ranges::sort(found);
    found.erase(std::ranges::unique(found).begin(), found.end());
  });
  counts_.missing_vertices += vertices.words().size() - found.size();
  Erase(found, lock);
}

void Deleter::DeleteAll(WriteLock& lock) {
  std::vector<Vertex> all;
  for (Vertex v = 0; v < store_->VertexLimit(); ++v) {
    if (store_->Has(v)) all.push_back(v);
  }
  Erase(all, lock);
}

void Deleter::Erase(std::span<const Vertex> found, WriteLock& lock) {
  std::vector<Arc> edges;
  lock.AlongsideReaders([&] { edges = EdgesOf(found); });
  for (size_t first = 0; first < edges.size(); first += kEdgesPerRound) {
    const size_t count = std::min(kEdgesPerRound, edges.size() - first);
    counts_.edges_of_deleted_vertices += RunRound(std::span(edges).subspan(first, count), lock);
  }
  const Layout layout = store_->layout();
  for (const Vertex v : found) {
    shards_[layout.ShardOf(v)].rebuilder.ClearStale(layout.RowOf(v));
    ranker_->shard(layout.ShardOf(v)).OnErase(layout.RowOf(v));
    store_->EraseVertex(v);
  }
  counts_.deleted_vertices += found.size();
  ranker_->AfterDeletions(edges.size(), lock);
}

// An edge between two of the vertices is listed twice, and is found missing the second time.
std::vector<Arc> Deleter::EdgesOf(std::span<const Vertex> vertices) const {
  std::vector<Arc> edges;
  for (const Vertex v : vertices) {
    store_->state(v).out.ForEach([&](Vertex head) { edges.push_back({v, head}); });
    if (!store_->directed()) continue;
    store_->in_neighbours(v).ForEach([&](Vertex tail) { edges.push_back({tail, v}); });
  }
  return edges;
}

uint64_t Deleter::RunRound(std::span<const Arc> edges, WriteLock& lock) {
  if (edges.empty()) return 0;
  const uint64_t before = store_->EdgeCount();
  lock.AlongsideReaders([&] {
    shards_.RunPhase(edges.size(), [&](Shard& shard) {
      CollectArcs(edges, store_->directed(), store_->layout(), shard.index, shard.arcs);
      shard.invalidator.Inspect(shard.arcs.items());
    });
  });
  shards_.RunPhase(edges.size(),
                   [&](Shard& shard) { shard.unlinker.Unlink(edges, shard.arcs.items()); });
  TraceAndRebuild(edges.size(), lock);
  return before - store_->EdgeCount();
}

void Deleter::TraceAndRebuild(size_t items, WriteLock& lock) {
  lock.AlongsideReaders([&] {
    shards_.RunPhase(items, [](Shard& shard) {
      shard.unlinker.AssembleOneBalls();
      shard.invalidator.Trace(shard.unlinker.lost_hashes());
    });
  });
  shards_.RunPhase(items, [&](Shard& shard) {
    shard.unlinker.InstallOneBalls();
    for (int i = 0; i < shards_.size(); ++i) {
      shard.rebuilder.MarkStale(shards_[i].invalidator.StaleCountsFor(shard.index));
    }
  });
  const bool a_hub_shrank =
      shards_.Sum([](const Shard& shard) { return shard.unlinker.shrunk_hubs(); }) > 0;
  shards_.RunPhase(items, [&](Shard& shard) {
    ShardRanker& ranker = ranker_->shard(shard.index);
    if (a_hub_shrank) ranker.OnAnyHubShrank();
    for (const Row row : shard.unlinker.tails()) ranker.OnDegreeFell(row);
  });
  Rebuild(lock);
}

void Deleter::Rebuild(WriteLock& lock) {
  // Rebuilding a 2-ball is about as much work as deleting this many edges.
  constexpr size_t kWeight = 8;
  const auto queued = [](const Shard& shard) { return shard.rebuilder.queued(); };
  while (const size_t items = kWeight * shards_.Sum(queued)) {
    lock.AlongsideReaders(
        [&] { shards_.RunPhase(items, [](Shard& shard) { shard.rebuilder.Assemble(); }); });
    shards_.RunPhase(items, [](Shard& shard) { shard.rebuilder.Install(); });
  }
  ranker_->UpdateThreshold();
}

void Deleter::SettleSome(WriteLock& lock) {
  const auto timed = Stopwatch(time_spent_);
  if (const uint64_t hubs = stale_one_balls(); hubs > 0) {
    // This is a round with no edges, in which some stale 1-balls are queued all the same.
    shards_.RunPhase(0, [](Shard& shard) {
      shard.invalidator.Inspect({});
      shard.unlinker.Unlink({}, {});
      shard.unlinker.QueueSettling();
    });
    TraceAndRebuild(hubs, lock);
    ranker_->AfterDeletions(0, lock);
  } else if (stale_two_balls() > 0) {
    shards_.RunPhase(0, [](Shard& shard) { shard.rebuilder.QueueSettling(); });
    Rebuild(lock);
    ranker_->AfterDeletions(0, lock);
  } else if (ranker_->stale()) {
    ranker_->Rescan(lock);
  }
}

uint64_t Deleter::stale_one_balls() const {
  return shards_.Sum([](const Shard& shard) { return shard.unlinker.stale(); });
}

uint64_t Deleter::stale_two_balls() const {
  return shards_.Sum([](const Shard& shard) { return shard.rebuilder.stale(); });
}

uint64_t Deleter::pending_repairs() const {
  return stale_one_balls() + stale_two_balls() + (ranker_->stale() ? 1 : 0);
}

RepairCounts Deleter::repair_counts() const {
  return {.one_balls = shards_.Sum([](const Shard& shard) { return shard.unlinker.rebuilt(); }),
          .two_balls = shards_.Sum([](const Shard& shard) { return shard.rebuilder.rebuilt(); }),
          .rankings = ranker_->rescans(),
          .seconds = std::chrono::duration<double>(time_spent_).count()};
}

}  // namespace twohop
