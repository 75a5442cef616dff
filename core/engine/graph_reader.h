#pragma once

#include <absl/functional/function_ref.h>

#include "core/engine/engine.h"
#include "core/engine/number_pin.h"

namespace twohop {

// The only way to read a graph. It holds the graph's lock in shared mode for as long as it lives,
// and changes wait for it, so keep it for about a millisecond at a time. A thread may have only
// one.
class GraphReader {
 public:
  // The analysis cannot follow a lock that a member holds, so the methods vouch for it instead.
  explicit GraphReader(const Graph& graph) ABSL_NO_THREAD_SAFETY_ANALYSIS
      : engine_(&Engine::Of(graph)) {
    engine_->graph_mutex_.LockShared();
  }
  GraphReader(const GraphReader&) = delete;
  GraphReader& operator=(const GraphReader&) = delete;
  ~GraphReader() ABSL_NO_THREAD_SAFETY_ANALYSIS { engine_->graph_mutex_.UnlockShared(); }

  // Lets changes run during `work`, which must not read the graph.
  void WithoutLock(absl::FunctionRef<void()> work) ABSL_NO_THREAD_SAFETY_ANALYSIS {
    const NumberPin pin(*engine_);
    engine_->graph_mutex_.UnlockShared();
    work();
    engine_->graph_mutex_.LockShared();
  }

  bool ChangeIsWaiting() const { return engine_->graph_mutex_.WriterIsWaiting(); }

  // Use these only while the lock is held.
  const Store& store() const ABSL_NO_THREAD_SAFETY_ANALYSIS { return engine_->store_; }
  const Ranker& ranker() const ABSL_NO_THREAD_SAFETY_ANALYSIS { return engine_->ranker_; }
  WalkParameters walk() const ABSL_NO_THREAD_SAFETY_ANALYSIS {
    return engine_->walk_.value_or(WalkParameters());
  }

  const GraphOptions& options() const { return engine_->options(); }
  Peers* peers() const { return engine_->peers(); }
  Position position() const;
  GraphStats Stats() const;
  // See Deleter.
  uint64_t vertex_deletions() const ABSL_NO_THREAD_SAFETY_ANALYSIS {
    return engine_->deleter_.vertex_deletions();
  }

  // Whether any stored 2-ball may lack a neighbour's delta.
  bool HasPendingUpdates() const;
  // About the most vertices that those can add to a stored 2-ball of this size.
  double PendingGrowth(double size) const;
  // About the largest share of any ball that may be deleted vertices in hubs' stale 1-balls. No
  // 2-ball's own count of stale registers includes those yet.
  double StaleShareOfHubs() const;
  // The same for all deleted vertices, at any time.
  double MaxStaleShare() const {
    const StaleLimits limits(options().phi);
    return limits.one_ball + limits.two_ball;
  }
  bool HasStaleOneBalls() const { return store().StaleOneBalls() > 0; }

 private:
  const Engine* engine_;
};

}  // namespace twohop
