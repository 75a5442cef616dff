#pragma once

#include <atomic>
#include <cstdint>

#include <absl/status/statusor.h>

#include "common/mutex.h"
#include "core/engine/row_observer.h"
#include "core/engine/timeline.h"
#include "core/ranking/ranker.h"
#include "core/repair/builder.h"
#include "core/repair/compactor.h"
#include "core/repair/deleter.h"
#include "core/store/growth_bound.h"
#include "core/store/store.h"
#include "core/update/inserter.h"
#include "core/update/tagger.h"
#include "twohop/graph.h"

namespace twohop {

class Peers;

// What lies behind a Graph. It owns the store and the parts that change it, and holds the locks
// that keep changes and queries apart. It is thread-safe. Read it through a GraphReader.
//
// A change holds `change_mutex_` from start to end, so changes run one at a time. It holds
// `graph_mutex_` exclusively for about a millisecond at a time, and queries run in between. They
// see every edge either whole or not at all, but flushes and repairs may be under way.
class Engine {
 public:
  explicit Engine(const GraphOptions& options);

  static Engine& Of(const Graph& graph) { return *graph.engine_; }

  // See the methods of Graph with these names.
  absl::StatusOr<EdgeCounts> Apply(const EdgeBatch& batch, const BatchHeader& header,
                                   uint64_t steps);
  bool SettleSome();
  // Frees the buffers of flushes and repairs, which keep the largest size that they have had.
  void FreeBuffers();

  // It takes no lock.
  const GrowthBound& growth_bound() const { return growth_bound_; }

  // Where the window stood after the last batch. It does not wait for a change that is under way.
  WindowState window() const;

  const GraphOptions& options() const { return options_; }

  // This is set once, before the first query, and is null unless the graph is split.
  void set_peers(Peers* peers) { peers_ = peers; }
  Peers* peers() const { return peers_; }

  // Changes wait while this is held. Take it before any GraphReader.
  Mutex& change_mutex() const ABSL_LOCK_RETURNED(change_mutex_) { return change_mutex_; }

  // A new engine that no other thread knows of yet can be filled from a snapshot: write the store
  // with the help of the pool, and then call FinishLoading.
  Store& store_for_loading() ABSL_NO_THREAD_SAFETY_ANALYSIS { return store_; }
  ForkJoinPool& pool_for_loading() ABSL_NO_THREAD_SAFETY_ANALYSIS { return pool_; }
  void FinishLoading(uint64_t sequence, const Window& window);
  // Puts the window where a snapshot says that it stood, once that snapshot's changes are applied.
  void RestoreWindow(const WindowState& state);

 private:
  friend class GraphReader;
  friend class NumberPin;

  // A load leaves the sketches for later, and a caller that goes row by row sees to the ranking.
  enum class Pacing : uint8_t { kStream, kLoad, kRowByRow };

  static constexpr size_t kChangesPerScoring = 16'384;

  bool ShouldLoad(uint64_t backlog) const ABSL_SHARED_LOCKS_REQUIRED(graph_mutex_);
  void ApplyAtOnce(const EdgeBatch& batch, const BatchHeader& header, WriteLock& lock)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(graph_mutex_);
  void ApplyRowByRow(const EdgeBatch& batch, const BatchHeader& header, WriteLock& lock)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(graph_mutex_);
  void ApplyRounds(const EdgeBatch& batch, const Stamp& stamp, Pacing pacing, WriteLock& lock)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(graph_mutex_);
  void SettleSketchesOf(std::span<const Key> ids, WriteLock& lock)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(graph_mutex_);
  void ChangeWindow(const Window& window, const Stamp& stamp)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(graph_mutex_);
  void PublishWindow() ABSL_SHARED_LOCKS_REQUIRED(graph_mutex_);
  // Moves the clock, expires edges, and has `apply` make the changes in between.
  void ApplyInWindow(const EdgeBatch& batch, const Stamp& stamp, bool loading,
                     absl::FunctionRef<void(const EdgeBatch&)> apply, WriteLock& lock)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(graph_mutex_);
  // Does a slice of the first kind of work that is pending.
  void SettleSome(WriteLock& lock) ABSL_EXCLUSIVE_LOCKS_REQUIRED(graph_mutex_);
  bool HasWork() const ABSL_SHARED_LOCKS_REQUIRED(graph_mutex_);
  uint64_t PendingRepairs() const ABSL_SHARED_LOCKS_REQUIRED(graph_mutex_);
  bool IsSettled() const ABSL_SHARED_LOCKS_REQUIRED(graph_mutex_);
  EdgeCounts TotalEdgeCounts() const ABSL_SHARED_LOCKS_REQUIRED(graph_mutex_);

  const GraphOptions options_;
  Peers* peers_ = nullptr;
  GrowthBound growth_bound_;
  mutable std::atomic<int> pins_ = 0;  // See NumberPin.

  mutable Mutex window_mutex_;
  WindowState last_window_ ABSL_GUARDED_BY(window_mutex_);

  mutable Mutex change_mutex_;
  mutable FairSharedMutex graph_mutex_ ABSL_ACQUIRED_AFTER(change_mutex_);
  ForkJoinPool pool_ ABSL_GUARDED_BY(change_mutex_);
  Store store_ ABSL_GUARDED_BY(graph_mutex_);
  Ranker ranker_ ABSL_GUARDED_BY(graph_mutex_);
  Inserter inserter_ ABSL_GUARDED_BY(graph_mutex_);
  Builder builder_ ABSL_GUARDED_BY(graph_mutex_);
  Deleter deleter_ ABSL_GUARDED_BY(graph_mutex_);
  Compactor compactor_ ABSL_GUARDED_BY(graph_mutex_);
  Tagger tagger_ ABSL_GUARDED_BY(graph_mutex_);
  Timeline timeline_ ABSL_GUARDED_BY(graph_mutex_);
  std::optional<WalkParameters> walk_ ABSL_GUARDED_BY(graph_mutex_);
  uint64_t sequence_ ABSL_GUARDED_BY(graph_mutex_) = 0;
  bool mid_change_ ABSL_GUARDED_BY(graph_mutex_) = false;
};

}  // namespace twohop
