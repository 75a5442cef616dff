#pragma once

#include <cstdint>
#include <span>

#include "core/ranking/shard_ranker.h"
#include "core/store/store.h"

namespace twohop {

// What a window adds to one shard's deletions. Each method writes only that shard.
class Expirer {
 public:
  Expirer(Store& store, int shard, ShardRanker& ranker)
      : store_(&store), own_(&store.shard(shard)), ranker_(&ranker) {}

  // Lists some more of the edges from before the horizon, and forgets their times. Call it, and
  // delete those edges, until it is done.
  void TakeExpired(int64_t horizon, size_t most);
  void Restart() { done_ = false; }
  bool done() const { return done_; }
  std::span<const Arc> expired() const { return expired_.items(); }

  // Forgets the times of edges that are being deleted.
  void ForgetTimes(std::span<const Arc> edges);
  // Erases those ends of deleted edges that have no edge left.
  void EraseIsolated(std::span<const Arc> edges);
  uint64_t erased_vertices() const { return erased_vertices_; }

 private:
  void ClearLoop(Arc edge);

  Store* store_;
  ShardStore* own_;
  ShardRanker* ranker_;
  bool done_ = true;
  Scratch<Arc> expired_;
  Scratch<Arc> own_edges_;
  Scratch<Row> rows_;
  uint64_t erased_vertices_ = 0;
};

}  // namespace twohop
