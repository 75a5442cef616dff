#pragma once

#include <chrono>
#include <cstdint>
#include <shared_mutex>
#include <span>

#include <absl/container/flat_hash_map.h>
#include <absl/status/statusor.h>

#include "core/engine.h"
#include "core/query/exact_set.h"
#include "core/query/peers.h"
#include "twohop/answers.h"

namespace twohop {

// The adjacency entries that Mode::kAuto will read for one answer: tens of microseconds.
inline constexpr uint64_t kCheapSearch = 4096;

// One query's hold on the graph, and its allowance of exact work. `engine` and `options` outlive
// it.
class Query {
 public:
  Query(const Engine& engine, const QueryOptions& options);

  // Call between items. If the query has run for a while, this lets a change in and polls for
  // cancellation, so the graph may differ afterwards. A Vertex stays safe to read, but may be Lost.
  absl::Status Pause();
  // The same at once, for long work that does not read the graph.
  void BesideChanges(absl::FunctionRef<void()> work);
  // Whether the vertex that had this number when the query began has been deleted.
  bool Lost(Vertex v) const { return store().ErasedSince(v, erasures_); }

  // Whether to answer by searching these vertices' neighbourhoods. Fails if the mode demands a
  // search that the allowance does not cover.
  absl::StatusOr<bool> ShouldSearch(std::span<const Vertex> vertices,
                                    uint64_t cheap = kCheapSearch);
  absl::StatusOr<bool> ShouldSearch(Vertex v) { return ShouldSearch({&v, 1}); }
  // Takes adjacency entries from the allowance.
  absl::Status Spend(uint64_t entries);

  // In a partitioned graph, fetches the 2-balls that other partitions store for these vertices, if
  // the mode and the set may need them. That pauses.
  bool NeedsPeers() const {
    return engine_->peers() != nullptr && mode() != Mode::kExact && set() != Neighbourhood::kB1;
  }
  absl::Status Gather(std::span<const Vertex> vertices);
  // Null unless Gather brought it.
  const SharedBall* Gathered(Vertex v) const;
  // Pauses too.
  absl::StatusOr<Share> Ask(int partition, ShareQuestion question);

  // One of the thread's two spare sets; `spare` is 0 or 1.
  static ExactSet& Spare(int spare);
  const ExactSet& Search(Vertex v, int spare = 0) const;

  const Engine& engine() const { return *engine_; }
  const Store& store() const { return engine_->store(); }
  Mode mode() const { return options_->mode; }
  Neighbourhood set() const { return options_->set; }
  // Where the graph stood at the start. Settled only if it has stayed that way.
  Position position() const { return position_; }

 private:
  const Engine* engine_;
  const QueryOptions* options_;
  std::shared_lock<TurnLock> turn_;
  std::chrono::steady_clock::time_point turn_ends_;
  Position position_;
  uint64_t erasures_;
  uint64_t exact_work_left_;
  bool cancelled_ = false;
  absl::flat_hash_map<Vertex, SharedBall> gathered_;
};

}  // namespace twohop
