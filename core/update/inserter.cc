#include "core/update/inserter.h"

namespace twohop {

Inserter::Shard::Shard(Store& store, int shard, Ranker& ranker, const EagerHubs& eager,
                       const GraphOptions& options)
    : index(shard),
      resolver(store, shard),
      stamper(store, shard),
      lazy(store, shard, ranker, eager, options),
      receiver(store, shard, ranker.shard(shard)) {}

Inserter::Inserter(Store& store, ForkJoinPool& pool, Ranker& ranker, const GraphOptions& options)
    : store_(&store), ranker_(&ranker), eager_(store, ranker), shards_(pool, [&](int shard) {
        return std::make_unique<Shard>(store, shard, ranker, eager_, options);
      }) {
  for (int i = 0; i < shards_.size(); ++i) resolvers_.push_back(&shards_[i].resolver);
}

void Inserter::Insert(const Endpoints& edges, std::span<const int64_t> times, WriteLock& lock) {
  const size_t count = Resolve(edges);
  eager_.BeforeRound(count, red_edges() > 0);
  shards_.RunPhase(count, [&](Shard& shard) {
    shard.edge_counts += Linker(*store_, shard.index, shard.lazy).Link(shard.resolver, resolvers_);
    shard.stamper.StampRound(times, resolvers_);
    shard.lazy.Send();
  });
  Receive(count);
  edges_being_flushed_ = count;
  FinishFlushes(lock);
  edges_being_flushed_ = 0;
}

void Inserter::SettleSome(WriteLock& lock) {
  const uint64_t red = red_edges();
  shards_.RunPhase(red, [](Shard& shard) {
    shard.lazy.light().QueueSettling();
    shard.lazy.Send();
  });
  Receive(red);
  FinishFlushes(lock);
}

void Inserter::Load(const Endpoints& edges, std::span<const int64_t> times) {
  shards_.RunPhase(Resolve(edges), [&](Shard& shard) {
    shard.loaded.doubled_hubs.clear();
    shard.edge_counts +=
        Linker(*store_, shard.index, shard.loaded).Link(shard.resolver, resolvers_);
    shard.stamper.StampRound(times, resolvers_);
  });
}

void Inserter::KeepTimes(std::optional<int64_t> time) {
  shards_.RunPhase([&](Shard& shard) {
    time ? shard.stamper.StampAll(static_cast<EdgeTimes::Time>(*time)) : shard.stamper.ForgetAll();
  });
  store_->set_timed(time.has_value());
}

size_t Inserter::Resolve(const Endpoints& edges) {
  const size_t count = edges.words().size() / 2;
  store_->Reserve(2 * count);
  shards_.RunPhase(count, [&](Shard& shard) { shard.resolver.Resolve(edges); });
  return count;
}

void Inserter::Receive(size_t items) {
  shards_.RunPhase(items, [&](Shard& shard) {
    ShardRanker& ranker = ranker_->shard(shard.index);
    ranker.AfterLinking();
    for (int i = 0; i < shards_.size(); ++i) {
      shard.receiver.Receive(shards_[i].lazy.outbox().PushesTo(shard.index));
      ranker.OnAnnouncements(shards_[i].lazy.announcer().AnnouncementsTo(shard.index));
    }
  });
  for (int i = 0; i < shards_.size(); ++i) shards_[i].lazy.announcer().Clear();
  ranker_->UpdateThreshold();
}

void Inserter::FinishFlushes(WriteLock& lock) {
  while (shards_.Sum([](const Shard& shard) { return shard.lazy.has_queued(); }) > 0) {
    lock.YieldToReaders();
    shards_.RunPhase([](Shard& shard) { shard.lazy.Send(); });
    Receive(SIZE_MAX);
  }
}

uint64_t Inserter::red_edges() const {
  return shards_.Sum([](const Shard& shard) { return shard.lazy.light().red_edges(); });
}

bool Inserter::has_work() const {
  return shards_.Sum([](const Shard& shard) { return shard.lazy.light().lists_any(); }) > 0;
}

EdgeCounts Inserter::edge_counts() const {
  EdgeCounts total;
  for (int i = 0; i < shards_.size(); ++i) total += shards_[i].edge_counts;
  return total;
}

UpdateCounts Inserter::update_counts() const {
  UpdateCounts total{.heap_operations = ranker_->heap_operations()};
  for (int i = 0; i < shards_.size(); ++i) total += shards_[i].lazy.counts();
  return total;
}

}  // namespace twohop
