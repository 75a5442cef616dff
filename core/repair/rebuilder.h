#pragma once

#include <span>
#include <vector>

#include "core/ranking/shard_ranker.h"
#include "core/repair/invalidator.h"
#include "core/store/store.h"

namespace twohop {

// Counts the stale registers of one shard's stored 2-balls, and rebuilds those 2-balls from their
// neighbours' 1-balls. A sketch is rebuilt as soon as more than the share `most_stale` of its
// filled registers are stale, and otherwise on settling.
//
// Each register samples the ball, so that share also bounds how much of the ball may be gone.
class alignas(kCacheLineBytes) Rebuilder {
 public:
  Rebuilder(Store& store, int shard, double most_stale, ShardRanker& ranker)
      : store_(&store),
        own_(&store.shard(shard)),
        shard_(shard),
        most_stale_(most_stale),
        ranker_(&ranker) {}

  void MarkStale(std::span<const StaleCount> counts);
  // Queues some of the 2-balls that are only a little stale.
  void QueueSettling();

  // These three are for a bulk load. The first says that it has added edges, which took these hubs
  // to twice their degree. The second queues some of the 2-balls that are not built since, and the
  // third is called once those are installed.
  void OnLoad(std::span<const Row> doubled_hubs);
  void QueueUnbuilt();
  void MarkBuilt() { own_->hubs.set_unbuilt(first_queued_hub_); }

  // Call these two in turn while any 2-ball is queued. Assemble only reads the store.
  void Assemble();
  void Install();

  size_t queued() const { return queue_.size(); }
  // This can be true with nothing stale, until QueueSettling has gone through its list.
  bool lists_any() const { return !stale_rows_.empty(); }
  // Counts the 2-balls that were rebuilt for being stale.
  uint64_t rebuilt() const { return rebuilt_; }
  void FreeBuffers() {
    sketches_ = std::vector<uint8_t>();
    stale_rows_.shrink_to_fit();
    queue_.shrink_to_fit();
  }

 private:
  void Add(StaleCount count);
  bool IsTooStale(const VertexState& state) const;
  Registers SketchAt(size_t i);

  Store* store_;
  ShardStore* own_;
  int shard_;
  uint32_t first_queued_hub_ = 0;
  double most_stale_;
  ShardRanker* ranker_;

  std::vector<Row> stale_rows_;  // Those with VertexState::stale_two_ball_listed.
  std::vector<Row> queue_;
  size_t assembled_ = 0;  // How many were assembled, from the end of queue_.
  std::vector<uint8_t> sketches_;
  uint64_t rebuilt_ = 0;
};

}  // namespace twohop
