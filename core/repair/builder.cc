#include "core/repair/builder.h"

namespace twohop {

Builder::Builder(Store& store, ForkJoinPool& pool, Ranker& ranker, const Inserter& inserter,
                 const StaleLimits& limits)
    : store_(&store), ranker_(&ranker), inserter_(&inserter), shards_(pool, [&](int shard) {
        return std::make_unique<Rebuilder>(store, shard, limits.two_ball, ranker.shard(shard));
      }) {}

void Builder::OnLoad(WriteLock& lock) {
  ranker_->OnLoad();
  for (int i = 0; i < shards_.size(); ++i) shards_[i].OnLoad(inserter_->doubled_hubs(i));
  RebuildQueued(lock);
}

void Builder::BuildSome(WriteLock& lock) {
  shards_.RunPhase(0, [](Rebuilder& shard) { shard.QueueUnbuilt(); });
  RebuildQueued(lock);
  shards_.RunPhase(0, [](Rebuilder& shard) { shard.MarkBuilt(); });
}

uint64_t Builder::unbuilt() const {
  return store_->Sum([](const ShardStore& shard) { return shard.hubs.unbuilt(); });
}

void Builder::RebuildQueued(WriteLock& lock) {
  while (const size_t queued = shards_.Sum(&Rebuilder::queued)) {
    // Even two 2-balls are worth two threads, since they may be those of large hubs.
    lock.AlongsideReaders([&] {
      shards_.RunPhase(queued > 1 ? SIZE_MAX : 0, [](Rebuilder& shard) { shard.Assemble(); });
    });
    shards_.RunPhase(queued, [](Rebuilder& shard) { shard.Install(); });
  }
  ranker_->UpdateThreshold();
}

void Builder::SettleSome(WriteLock& lock) {
  shards_.RunPhase(0, [](Rebuilder& shard) { shard.QueueSettling(); });
  RebuildQueued(lock);
}

}  // namespace twohop
