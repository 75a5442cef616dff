#pragma once

#include <cstdint>

#include "core/ranking/ranker.h"
#include "core/repair/rebuilder.h"
#include "core/store/stale_limits.h"
#include "core/update/inserter.h"

namespace twohop {

// Builds hubs' 2-balls from their neighbours' 1-balls, which is the paper's Init. It serves a bulk
// load, a snapshot that has been read, and the 2-balls that deletions have left stale. Its phases
// are:
//
//   assemble   Rebuilder   Builds the queued 2-balls beside the stored ones, while queries run.
//   install    Rebuilder   Replaces the stored ones, and tells the ShardRanker.
//
// A 2-ball that has been built is kept up to date by Lazy-Alg, so a live stream can go on between
// the slices of a build.
//
// The const methods need the graph's lock, shared or exclusive, and the others need it exclusively.
class Builder {
 public:
  // The arguments outlive the builder.
  Builder(Store& store, ForkJoinPool& pool, Ranker& ranker, const Inserter& inserter,
          const StaleLimits& limits);

  Rebuilder& shard(int index) { return shards_[index]; }

  // Call after Inserter::Load, or after filling the store. Every 2-ball is then to be built.
  void OnLoad(WriteLock& lock);
  // Builds some of those.
  void BuildSome(WriteLock& lock);
  uint64_t unbuilt() const;

  // Rebuilds the 2-balls that the shards have queued for being too stale.
  void RebuildQueued(WriteLock& lock);
  // Rebuilds some of those that are only a little stale.
  void SettleSome(WriteLock& lock);
  // Whether SettleSome has anything to do, if only to empty its lists.
  bool has_work() const { return shards_.Sum(&Rebuilder::lists_any) > 0; }
  uint64_t rebuilt() const { return shards_.Sum(&Rebuilder::rebuilt); }

 private:
  const Store* store_;
  Ranker* ranker_;
  const Inserter* inserter_;
  PerShard<Rebuilder> shards_;
};

}  // namespace twohop
