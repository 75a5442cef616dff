#pragma once

#include <chrono>
#include <cstdint>
#include <initializer_list>
#include <shared_mutex>

#include <absl/status/statusor.h>

#include "core/engine.h"
#include "core/query/exact_ball.h"
#include "twohop/answers.h"

namespace twohop {

// One query's hold on the graph, and its allowance of exact work. `engine` and `options` outlive
// it.
class Query {
 public:
  Query(const Engine& engine, const QueryOptions& options);

  // Call between items. If the query has run for a while, this lets a change in and polls for
  // cancellation, so the graph may differ afterwards. A Vertex stays valid.
  absl::Status Pause();

  // Whether to answer by searching these vertices' 2-balls. Fails if the mode demands a search that
  // the allowance does not cover.
  absl::StatusOr<bool> ShouldSearch(std::initializer_list<Vertex> vertices);

  // Searches B2(v) into one of the thread's two spare balls; `spare` is 0 or 1.
  const ExactBall& Search(Vertex v, int spare = 0) const;

  const Engine& engine() const { return *engine_; }
  const Store& store() const { return engine_->store(); }
  // Where the graph stood at the start. Settled only if it has stayed that way.
  Position position() const { return position_; }

 private:
  const Engine* engine_;
  const QueryOptions* options_;
  std::shared_lock<TurnLock> turn_;
  std::chrono::steady_clock::time_point turn_ends_;
  Position position_;
  uint64_t exact_work_left_;
};

}  // namespace twohop
