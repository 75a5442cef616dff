#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include <absl/status/statusor.h>

#include "core/repair/deleter.h"
#include "core/store/store.h"
#include "core/update/shards.h"
#include "twohop/graph.h"

namespace twohop {

class Peers;

// Drives the shards through batches and settling.
//
// A change holds `change_mutex_` from start to end, and `turns_` for one slice at a time. Between
// slices every edge is whole or gone; only flushes and repairs may be under way.
class Engine {
 public:
  explicit Engine(const GraphOptions& options);

  static Engine& Of(const Graph& graph) { return *graph.engine_; }

  absl::StatusOr<EdgeCounts> Apply(const EdgeBatch& batch, uint64_t steps);
  bool SettleSome();

  // For GraphLoader, which fills the store of a new engine and then calls AdoptStore.
  Store& store() { return store_; }
  Team& team() { return shards_.team(); }
  absl::Status CheckRoom(uint64_t new_vertices) const;
  void AdoptStore(uint64_t sequence, std::span<const uint64_t> edges_by_shard);

  void set_peers(Peers* peers) { peers_ = peers; }
  Peers* peers() const { return peers_; }

  const GraphOptions& options() const { return options_; }
  std::mutex& change_mutex() const { return change_mutex_; }
  TurnLock& turns() const { return turns_; }

  // The rest need a hold on either of those.
  const Store& store() const { return store_; }
  Shard::All shards() const { return shards_.all(); }
  Position position() const;
  GraphStats Stats() const;

  // About the most that pending updates can add to a 2-ball whose sketch holds `size` vertices.
  double Unheard(double size) const;
  // About the largest share of any ball that pending repairs can take away: those of hubs' 1-balls,
  // which no 2-ball has counted yet, and all of them.
  bool HubsAreInDoubt() const { return shards_.Sum(&Shard::doubted_hubs) > 0; }
  double UncountedShare() const {
    return HubsAreInDoubt() ? Unlinker::kHubDoubt * options_.phi : 0;
  }
  double DoubtedShare() const {
    return deleter_.pending() > 0 ? (Unlinker::kHubDoubt + Mender::kBallDoubt) * options_.phi : 0;
  }

 private:
  void Insert(const Endpoints& edges, Turn& turn);
  void Receive(size_t items);
  void FinishFlushes(Turn& turn);
  uint64_t RedEdges() const { return shards_.Sum(&Shard::red_edges); }
  bool IsSettled() const { return RedEdges() == 0 && deleter_.pending() == 0; }
  EdgeCounts TotalEdgeCounts() const;

  const GraphOptions options_;
  Store store_;
  Shards shards_;
  Deleter deleter_;
  Peers* peers_ = nullptr;

  mutable std::mutex change_mutex_;
  mutable TurnLock turns_;
  uint64_t sequence_ = 0;
  bool mid_change_ = false;
  uint64_t unflushed_edges_ = 0;  // Of a round whose threshold flushes are under way.
};

}  // namespace twohop
