#pragma once

#include <span>
#include <vector>

#include "core/repair/arc.h"
#include "core/store/store.h"
#include "core/update/light_updates.h"

namespace twohop {

// A token that a 1-ball has lost, and that 2-balls may still hold.
struct Loss {
  Row row;
  Token token;
};

// Takes edges out of one shard's 1-balls.
//
// Only about registers / degree of a hub's lost neighbours held a register of its sketch. Putting
// that right means a scan of the hub, so the sketch keeps such tokens until they are kHubDoubt *
// phi of its filled registers, or until settling. Everything else goes on as if they were still
// there.
class Unlinker {
 public:
  static constexpr double kHubDoubt = 1.0 / 8;

  Unlinker(Store& store, int shard, double phi, LightUpdates& light)
      : store_(&store), own_(&store.shard(shard)), shard_(shard), phi_(phi), light_(&light) {}

  // Starts a round. `arcs` are those of `edges` whose tail is in this shard. Returns how many of
  // the edges that count in this shard were there.
  uint64_t Unlink(std::span<const Arc> edges, std::span<const Arc> arcs);
  // Makes some hubs due that have fewer doubts.
  void QueueSettling();

  // For the hubs that are due. The first step only reads the store, and the second writes what it
  // found.
  void ResketchHubs();
  void InstallHubs();

  // Of the round. The losses are whole, and in order of row, after ResketchHubs.
  std::span<const Loss> losses() const { return losses_; }
  std::span<const Row> shrunk() const { return shrunk_; }
  bool changed_a_hub() const { return demoted_ || !due_.empty(); }

  // Hubs with any doubt.
  uint64_t pending() const { return pending_; }
  uint64_t resketched() const { return resketched_; }

 private:
  bool Erase(Arc arc);
  void DoubtHub(Row row, Node& node);
  bool IsOverdue(const Node& node) const;
  void Demote(Row row, Node& node);
  // Fills an empty `sketch` with the true 1-ball, and lists what the stored one has beyond that.
  void Resketch(Row row, Registers sketch);
  Registers SketchAt(size_t i);

  Store* store_;
  ShardStore* own_;
  int shard_;
  double phi_;
  LightUpdates* light_;

  std::vector<Loss> losses_;
  std::vector<Row> shrunk_;
  bool demoted_ = false;
  std::vector<Row> due_;
  std::vector<uint8_t> sketches_;  // Of due_, one after another.

  std::vector<Row> to_resketch_;  // Those with Node::to_resketch.
  uint64_t pending_ = 0;
  uint64_t resketched_ = 0;
};

}  // namespace twohop
