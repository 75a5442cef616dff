#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include <absl/status/statusor.h>

#include "core/store/store.h"
#include "core/threads/team.h"
#include "core/threads/turn_lock.h"
#include "core/update/shard.h"
#include "twohop/graph.h"

namespace twohop {

// Drives the shards through batches and settling.
//
// A change holds `change_mutex_` from start to end, and `turns_` for one slice at a time. Between
// slices every edge is whole and its heavy updates are done; only flushes may be under way.
class Engine {
 public:
  explicit Engine(const GraphOptions& options);

  static Engine& Of(const Graph& graph) { return *graph.engine_; }

  absl::StatusOr<EdgeCounts> Apply(const EdgeBatch& batch);
  bool SettleSome();

  // For GraphLoader, which fills the store of a new engine and then calls AdoptStore.
  Store& store() { return store_; }
  Team& team() { return team_; }
  absl::Status CheckRoom(uint64_t new_vertices) const;
  void AdoptStore(uint64_t sequence, std::span<const uint64_t> edges_by_shard);

  const GraphOptions& options() const { return options_; }
  std::mutex& change_mutex() const { return change_mutex_; }
  TurnLock& turns() const { return turns_; }

  // The rest need a hold on either of those.
  const Store& store() const { return store_; }
  Shard::All shards() const { return shards_; }
  Position position() const;
  GraphStats Stats() const;
  // About the most that pending updates can add to a 2-ball whose sketch holds `size` vertices.
  double Unheard(double size) const;

 private:
  void ApplyRound(const Endpoints& endpoints);
  void Receive(bool in_parallel);
  void RaiseBar();
  // Call with the turn held. Yields it between slices.
  void FinishFlushes(std::unique_lock<TurnLock>& turn);
  void OnEveryShard(bool in_parallel, absl::FunctionRef<void(Shard&)> step);
  uint64_t RedEdges() const;
  EdgeCounts TotalEdgeCounts() const;

  const GraphOptions options_;
  Store store_;
  Bar bar_;
  std::vector<std::unique_ptr<Shard>> shards_;
  Team team_;

  mutable std::mutex change_mutex_;
  mutable TurnLock turns_;
  uint64_t sequence_ = 0;
  bool mid_batch_ = false;
  uint64_t unflushed_edges_ = 0;  // Of a round whose threshold flushes are under way.
};

}  // namespace twohop
