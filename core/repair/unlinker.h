#pragma once

#include <span>
#include <vector>

#include "core/repair/arc.h"
#include "core/store/store.h"
#include "core/update/light_updates.h"

namespace twohop {

// A hash that the 1-ball of `row` has lost, and that 2-balls may still hold.
struct LostHash {
  Row row;
  VertexHash hash;
};

// Takes edges out of one shard's adjacency, and keeps the sketches of its hubs' 1-balls in repair.
//
// A hub's sketch becomes stale only if the lost neighbour's hash had set a register, which about
// registers / degree of them have. Rebuilding the sketch means a scan of the hub. So that waits
// until more than the share `most_stale` of its filled registers are stale, or until settling, and
// the hashes are reported as lost only then.
class Unlinker {
 public:
  Unlinker(Store& store, int shard, double most_stale, LightUpdates& light)
      : store_(&store),
        own_(&store.shard(shard)),
        shard_(shard),
        most_stale_(most_stale),
        light_(&light) {}

  // Starts a round. `arcs` are the arcs of `edges` whose tail is in this shard.
  void Unlink(std::span<const Arc> edges, std::span<const Arc> arcs);
  // Removes all of the shard's edges and hubs. Every shard must do so in the same phase.
  void UnlinkAll();
  // Queues some of the hubs whose 1-ball is only a little stale.
  void QueueSettling();

  // These two rebuild the queued 1-balls. The first only reads the store, and the second writes
  // what it found.
  void AssembleOneBalls();
  void InstallOneBalls();

  // These two describe the current round. The lost hashes are complete only
  // after AssembleOneBalls. The tails are the vertices whose degree fell.
  std::span<const LostHash> lost_hashes() const { return lost_hashes_; }
  std::span<const Row> tails() const { return tails_; }

  // This can be true with nothing stale, until QueueSettling has gone through its list.
  bool lists_any() const { return !stale_rows_.empty(); }
  uint64_t rebuilt() const { return rebuilt_; }
  void FreeBuffers() {
    lost_hashes_ = std::vector<LostHash>();
    tails_ = std::vector<Row>();
    sketches_ = std::vector<uint8_t>();
    stale_rows_.shrink_to_fit();
  }

 private:
  bool Erase(Arc arc);
  void MarkStale(Row row, VertexState& state);
  bool IsTooStale(const VertexState& state) const;
  // Drops the sketches of a vertex that has too few neighbours left to be a hub.
  void Demote(Row row, VertexState& state);
  // Fills an empty `sketch` with the true 1-ball, and lists the stored sketch's lost hashes.
  void AssembleOneBall(Row row, Registers sketch);
  Registers SketchAt(size_t i);

  Store* store_;
  ShardStore* own_;
  int shard_;
  double most_stale_;
  LightUpdates* light_;

  std::vector<LostHash> lost_hashes_;
  std::vector<Row> tails_;
  std::vector<Row> queue_;
  std::vector<uint8_t> sketches_;  // The new sketches of queue_, one after another.

  std::vector<Row> stale_rows_;  // Those with VertexState::stale_one_ball_listed.
  uint64_t rebuilt_ = 0;
};

}  // namespace twohop
