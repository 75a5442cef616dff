#pragma once

#include <span>
#include <vector>

#include "core/memory/scratch.h"
#include "core/ranking/threshold.h"
#include "core/store/fan_out.h"
#include "core/store/store.h"

namespace twohop {

// Tells a vertex that its neighbours' excess has grown by this much.
struct Announcement {
  Row row;
  uint32_t excess;
};

// Makes the announcements that RankThreshold relies on, for one shard's vertices. A vertex
// announces a degree half as high again as it has, so it need not do so again until it has grown
// past that.
class Announcer {
 public:
  Announcer(const Store& store, int shard, const RankThreshold& threshold)
      : store_(&store),
        own_(&store.shard(shard)),
        threshold_(&threshold),
        sent_(store.layout().shards()) {}

  // Call once the last announcements have been received.
  void Clear();

  // The vertex has gained an edge to another.
  void OnOutEdge(Row row, VertexState& state) {
    const uint32_t degree = state.out.size();
    if (threshold_->HasExcess(degree) && degree > state.announced_degree) Queue(row, state);
  }
  // The vertex has gained an edge from `tail`.
  void OnInEdge(const VertexState& state, Vertex tail) {
    if (!threshold_->HasExcess(std::max(state.out.size(), state.announced_degree))) return;
    SendTo(tail, static_cast<uint32_t>(threshold_->ExcessOf(state)));
  }

  // Sends a bounded part of what is queued. Call it again until nothing is.
  void Send();
  bool has_queued() const { return !queue_.empty(); }
  void FreeBuffers() {
    queue_.FreeBuffers();
    positions_.Free();
    listeners_.Free();
    for (Scratch<Announcement>& sent : sent_) sent.Free();
  }

  std::span<const Announcement> AnnouncementsTo(int shard) const { return sent_[shard].items(); }

 private:
  void Queue(Row row, VertexState& state);
  void SendTo(Vertex target, uint32_t excess) {
    sent_[store_->layout().ShardOf(target)].Add({store_->layout().RowOf(target), excess});
  }

  const Store* store_;
  const ShardStore* own_;
  const RankThreshold* threshold_;
  FanOut<Announcement> queue_;  // Here the row is the sender's.
  Scratch<uint32_t> positions_;
  Scratch<Vertex> listeners_;
  std::vector<Scratch<Announcement>> sent_;
};

}  // namespace twohop
