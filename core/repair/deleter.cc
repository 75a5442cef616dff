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

Deleter::Deleter(Store& store, ForkJoinPool& pool, Ranker& ranker, Inserter& inserter,
                 Builder& builder, const StaleLimits& limits)
    : store_(&store), ranker_(&ranker), builder_(&builder), shards_(pool, [&](int shard) {
        return std::make_unique<Shard>(
            Shard{shard, Invalidator(store, shard),
                  Unlinker(store, shard, limits.one_ball, inserter.light_updates(shard)),
                  Expirer(store, shard, ranker.shard(shard))});
      }) {}

void Deleter::DeleteEdges(const Endpoints& edges, WriteLock& lock) {
  constexpr size_t kLookahead = 16;
  const auto timed = Stopwatch(time_spent_);
  const std::span<const uint64_t> words = edges.words();
  std::vector<Arc> found;
  uint64_t counted = 0;
  for (size_t i = 0; i < words.size(); i += 2) {
    counted += store_->partition().Counts(words[i], words[i + 1]) ? 1 : 0;
    if (i + kLookahead < words.size()) {
      store_->PrefetchSlot(edges[i + kLookahead]);
      store_->PrefetchSlot(edges[i + kLookahead + 1]);
    }
    const std::optional<Vertex> source = store_->Find(edges[i]);
    const std::optional<Vertex> target = store_->Find(edges[i + 1]);
    if (!source || !target) continue;
    found.push_back(store_->reversed() ? Arc{*target, *source} : Arc{*source, *target});
  }
  const uint64_t deleted = RunRound(found, lock);
  counts_.deleted += deleted;
  counts_.missing += counted - deleted;
  ShrinkTimes(lock);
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
  vertex_deletions_ += vertices.words().size();
  counts_.missing_vertices +=
      std::ranges::count_if(vertices.words(),
                            [&](uint64_t word) { return store_->partition().Owns(word); }) -
      std::ranges::count_if(found, [&](Vertex v) { return store_->Owns(v); });
  Isolate(found, lock);
  // Under a window, most have gone with their last edge already.
  for (const Vertex v : found) {
    if (store_->Has(v)) {
      Erase(v);
    } else if (store_->Owns(v)) {
      ++counts_.deleted_vertices;
      --counts_.expired_vertices;
    }
  }
  ShrinkTimes(lock);
}

uint64_t Deleter::Expire(int64_t horizon, WriteLock& lock) {
  const auto timed = Stopwatch(time_spent_);
  const uint64_t before = store_->EdgeCount();
  const size_t most = (kEdgesPerRound * (lock.HasDelayedReadersLately() ? 1 : 4)) / shards_.size();
  std::vector<Arc> edges;
  shards_.RunPhase(0, [](Shard& shard) { shard.expirer.Restart(); });
  while (shards_.Sum([](const Shard& shard) { return !shard.expirer.done(); }) > 0) {
    // A step of the default size takes a hundredth of the edges.
    shards_.RunPhase(store_->EdgeCount() / 100,
                     [&](Shard& shard) { shard.expirer.TakeExpired(horizon, most); });
    edges.clear();
    for (int i = 0; i < shards_.size(); ++i) {
      const std::span<const Arc> expired = shards_[i].expirer.expired();
      edges.insert(edges.end(), expired.begin(), expired.end());
    }
    counts_.expired += RunRound(edges, lock, /*expired=*/true);
  }
  ShrinkTimes(lock);
  return before - store_->EdgeCount();
}

// A table that expiry has gone half way through is full at one end, so this waits until after.
void Deleter::ShrinkTimes(WriteLock& lock) {
  for (int i = 0; i < shards_.size() && store_->timed(); ++i) {
    while (store_->shard(i).times.ShrinkATable()) lock.YieldToReaders();
  }
}

// No sketch is left to repair, so this needs none of the phases.
void Deleter::DeleteAll(WriteLock& lock) {
  const auto timed = Stopwatch(time_spent_);
  counts_.edges_of_deleted_vertices += store_->CountedEdges();
  // Even a partition that holds no vertex may have ids in its files.
  if (store_->VertexCount() > 0 || !store_->tags().empty() || !store_->partition().is_whole())
    ++vertex_deletions_;
  store_->tags().Clear();
  shards_.RunPhase([](Shard& shard) { shard.unlinker.UnlinkAll(); });
  for (Vertex v = 0, limit = static_cast<Vertex>(store_->VertexLimit()); v < limit; ++v) {
    if (v % kEdgesPerRound == 0) lock.YieldToReaders();
    if (store_->Has(v)) Erase(v);
  }
  ranker_->OnLoad();
}

// An edge between two of the vertices may be listed twice, and is found missing the second time.
void Deleter::Isolate(std::span<const Vertex> vertices, WriteLock& lock) {
  std::vector<Arc> edges;
  const auto run_round = [&] {
    counts_.edges_of_deleted_vertices += RunRound(edges, lock);
    edges.clear();
  };
  const auto delete_arcs = [&](const NeighbourSet& neighbours, auto arc_to) {
    for (NeighbourSet::Cursor cursor; !cursor.done;) {
      neighbours.VisitSlice(cursor, [&](std::span<const Vertex> slots) {
        for (const Vertex x : slots) {
          if (x != kNoVertex) edges.push_back(arc_to(x));
        }
      });
      if (edges.size() >= kEdgesPerRound) run_round();
    }
  };
  for (const Vertex v : vertices) {
    delete_arcs(store_->state(v).out, [v](Vertex head) { return Arc{v, head}; });
    if (store_->directed())
      delete_arcs(store_->in_neighbours(v), [v](Vertex tail) { return Arc{tail, v}; });
  }
  run_round();
}

void Deleter::Erase(Vertex v) {
  ranker_->shard(store_->layout().ShardOf(v)).OnErase(v);
  ranker_->OnDeletions(1);
  store_->CountErasures();
  store_->EraseVertex(v);
  counts_.deleted_vertices += store_->Owns(v) ? 1 : 0;
}

uint64_t Deleter::RunRound(std::span<const Arc> edges, WriteLock& lock, bool expired) {
  if (edges.empty()) return 0;
  const uint64_t before = store_->CountedEdges();
  ranker_->OnDeletions(edges.size());
  lock.AlongsideReaders([&] {
    shards_.RunPhase(edges.size(), [&](Shard& shard) {
      CollectArcs(edges, store_->directed(), store_->layout(), shard.index, shard.arcs);
      shard.invalidator.Inspect(shard.arcs.items());
    });
  });
  shards_.RunPhase(edges.size(), [&](Shard& shard) {
    shard.unlinker.Unlink(edges, shard.arcs.items());
    if (store_->timed() && !expired) shard.expirer.ForgetTimes(edges);
  });
  TraceAndRebuild(edges, edges.size(), lock);
  return before - store_->CountedEdges();
}

void Deleter::TraceAndRebuild(std::span<const Arc> edges, size_t items, WriteLock& lock) {
  const auto queued = [](const Shard& shard) { return shard.invalidator.has_queued(); };
  for (bool first = true; first || shards_.Sum(queued) > 0; first = false, items = SIZE_MAX) {
    lock.AlongsideReaders([&] {
      shards_.RunPhase(items, [&](Shard& shard) {
        if (first) shard.unlinker.AssembleOneBalls();
        if (first) shard.invalidator.StartTracing(shard.unlinker.lost_hashes());
        shard.invalidator.Trace();
      });
    });
    const bool last = shards_.Sum(queued) == 0;
    shards_.RunPhase(items, [&](Shard& shard) {
      for (int i = 0; i < shards_.size(); ++i) {
        builder_->shard(shard.index).MarkStale(shards_[i].invalidator.StaleCountsFor(shard.index));
      }
      if (!last) return;
      shard.unlinker.InstallOneBalls();
      ranker_->shard(shard.index).OnDegreesFell(shard.unlinker.tails());
    });
    shards_.RunPhase(0, [](Shard& shard) { shard.invalidator.ClearCounts(); });
  }
  if (store_->timed()) {
    store_->CountErasures();
    shards_.RunPhase(edges.size(), [&](Shard& shard) { shard.expirer.EraseIsolated(edges); });
  }
  builder_->RebuildQueued(lock);
}

void Deleter::SettleSome(WriteLock& lock) {
  const auto timed = Stopwatch(time_spent_);
  if (!lists_one_balls()) {
    builder_->SettleSome(lock);
    return;
  }
  // This is a round with no edges, in which some stale 1-balls are queued all the same.
  shards_.RunPhase(0, [](Shard& shard) {
    shard.unlinker.Unlink({}, {});
    shard.unlinker.QueueSettling();
  });
  TraceAndRebuild({}, store_->StaleOneBalls(), lock);
}

bool Deleter::lists_one_balls() const {
  return shards_.Sum([](const Shard& shard) { return shard.unlinker.lists_any(); }) > 0;
}

EdgeCounts Deleter::edge_counts() const {
  EdgeCounts counts = counts_;
  counts.expired_vertices +=
      shards_.Sum([](const Shard& shard) { return shard.expirer.erased_vertices(); });
  return counts;
}

RepairCounts Deleter::repair_counts() const {
  return {.one_balls = shards_.Sum([](const Shard& shard) { return shard.unlinker.rebuilt(); }),
          .two_balls = builder_->rebuilt(),
          .rankings = ranker_->rescans(),
          .seconds = std::chrono::duration<double>(time_spent_).count()};
}

}  // namespace twohop
