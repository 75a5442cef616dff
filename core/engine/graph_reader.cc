#include "core/engine/graph_reader.h"

#include <algorithm>

namespace twohop {

Position GraphReader::position() const {
  engine_->graph_mutex_.AssertSharedHeld();
  return {.sequence = engine_->sequence_, .settled = !engine_->mid_change_ && engine_->IsSettled()};
}

GraphStats GraphReader::Stats() const {
  engine_->graph_mutex_.AssertSharedHeld();
  GraphStats stats{.position = position(),
                   .vertices = store().VertexCount(),
                   .edges = store().EdgeCount(),
                   .pending_red_edges = engine_->inserter_.red_edges(),
                   .edge_counts = engine_->TotalEdgeCounts(),
                   .updates = engine_->inserter_.update_counts(),
                   .pending_repairs = engine_->PendingRepairs(),
                   .repairs = engine_->deleter_.repair_counts(),
                   .window = engine_->timeline_.state(),
                   .tags = store().tags().size(),
                   .walk = engine_->walk_};
  for (int i = 0; i < options().shards; ++i) {
    const ShardStore& shard = store().shard(i);
    stats.shards.push_back({.vertices = shard.vertices(),
                            .edges = shard.edges,
                            .stored_sketches = shard.hubs.size(),
                            .bytes = store().ShardBytes(i)});
  }
  return stats;
}

bool GraphReader::HasPendingUpdates() const {
  engine_->graph_mutex_.AssertSharedHeld();
  return engine_->inserter_.red_edges() + engine_->inserter_.edges_being_flushed() > 0;
}

// Each neighbour holds back fewer than phi red edges for each black one. That bounds what the ball
// lacks, unless the black edges overlap far more than the red ones do, as in the paper's worst
// case.
double GraphReader::PendingGrowth(double size) const {
  engine_->graph_mutex_.AssertSharedHeld();
  const Inserter& inserter = engine_->inserter_;
  const double by_threshold = options().phi * size;
  if (const uint64_t flushing = inserter.edges_being_flushed(); flushing > 0) {
    return by_threshold + static_cast<double>(flushing);
  }
  return std::min(static_cast<double>(inserter.red_edges()), by_threshold);
}

double GraphReader::StaleShareOfHubs() const {
  return HasStaleOneBalls() ? StaleLimits(options().phi).one_ball : 0;
}

}  // namespace twohop
