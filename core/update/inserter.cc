#include "core/update/inserter.h"

namespace twohop {

Inserter::Shard::Shard(Store& store, int shard, Ranker& ranker, const GraphOptions& options)
    : index(shard),
      resolver(store, shard),
      outbox(store, shard, ranker.threshold()),
      light_updates(store, shard, outbox, update_counts),
      linker(store, shard, LazyPolicy(options.phi, options.k), outbox, light_updates,
             update_counts),
      receiver(store, shard, ranker.shard(shard)) {}

Inserter::Inserter(Store& store, ForkJoinPool& pool, Ranker& ranker, const GraphOptions& options)
    : store_(&store), ranker_(&ranker), shards_(pool, [&](int shard) {
        return std::make_unique<Shard>(store, shard, ranker, options);
      }) {}

void Inserter::Insert(const Endpoints& edges, WriteLock& lock) {
  const size_t count = edges.words().size() / 2;
  store_->Reserve(2 * count);
  shards_.RunPhase(count, [&](Shard& shard) { shard.resolver.Resolve(edges); });
  shards_.RunPhase(count, [&](Shard& shard) {
    Link(shard, edges);
    shard.light_updates.Send();
  });
  Receive(count);
  edges_being_flushed_ = count;
  FinishFlushes(lock);
  edges_being_flushed_ = 0;
}

void Inserter::SettleSome(WriteLock& lock) {
  const uint64_t red = red_edges();
  shards_.RunPhase(red, [](Shard& shard) {
    shard.light_updates.QueueSettling();
    shard.light_updates.Send();
  });
  Receive(red);
  FinishFlushes(lock);
}

void Inserter::CountLoadedRedEdges() {
  shards_.RunPhase([](Shard& shard) { shard.light_updates.CountLoadedRedEdges(); });
}

void Inserter::Link(Shard& shard, const Endpoints& edges) {
  const Layout layout = store_->layout();
  const ShardStore& own = store_->shard(shard.index);
  const std::span<const uint64_t> words = edges.words();
  for (const uint32_t endpoint : shard.resolver.own_endpoints()) {
    const uint32_t other = endpoint ^ 1;
    shard.half_edges.Add({.row = layout.RowOf(shard.resolver.VertexOf(endpoint)),
                          .other = shards_[layout.OwnerOf(words[other])].resolver.VertexOf(other),
                          .other_hash = HashVertex(words[other], own.seed, own.registers),
                          .is_source = (endpoint % 2 == 0) != own.reversed});
  }
  shard.edge_counts += shard.linker.Link(shard.half_edges.items());
}

void Inserter::Receive(size_t items) {
  shards_.RunPhase(items, [&](Shard& shard) {
    // A new vertex or a higher degree changes a score even where no sketch changes.
    ShardRanker& ranker = ranker_->shard(shard.index);
    for (const HalfEdge& half : shard.half_edges.items()) ranker.OnDegreeRose(half.row);
    shard.half_edges.Clear();
    for (int i = 0; i < shards_.size(); ++i) shard.receiver.Receive(shards_[i].outbox);
  });
  ranker_->UpdateThreshold();
}

void Inserter::FinishFlushes(WriteLock& lock) {
  while (shards_.Sum([](const Shard& shard) { return shard.light_updates.queued_flushes(); }) > 0) {
    lock.YieldToReaders();
    shards_.RunPhase([](Shard& shard) { shard.light_updates.Send(); });
    Receive(SIZE_MAX);
  }
}

uint64_t Inserter::red_edges() const {
  return shards_.Sum([](const Shard& shard) { return shard.light_updates.red_edges(); });
}

EdgeCounts Inserter::edge_counts() const {
  EdgeCounts total;
  for (int i = 0; i < shards_.size(); ++i) total += shards_[i].edge_counts;
  return total;
}

UpdateCounts Inserter::update_counts() const {
  UpdateCounts total{.heap_operations = ranker_->heap_operations()};
  for (int i = 0; i < shards_.size(); ++i) {
    total += shards_[i].update_counts;
    total.applied += shards_[i].receiver.applied();
  }
  return total;
}

}  // namespace twohop
