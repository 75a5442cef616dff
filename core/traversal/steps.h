#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "core/traversal/pacer.h"
#include "core/view/graph_view.h"

namespace twohop {

// The most that a step, or a turn of a loop, reads of its vertex, besides its own traversals. The
// value is what that costs in adjacency entries, which decides how often changes are let in. A loop
// also prefetches it.
enum class Reads : uint16_t {
  kNothing = 1,
  kDegree = 2,
  kTags = 3,
  kId = 8,
  kSketch = 64,
  kAnything = Pacer::kEntriesPerYield
};

// How to take a number of steps.
struct Pace {
  // In a split graph, and at first. Later groups are sized by how much the last one fetched.
  size_t at_once = 1;
  bool keeps_vertices = true;  // Some Vertex from outside the step is used in it or after it.
  Reads reads = Reads::kAnything;
};

// Runs a query's steps, and counts their work against the limit. In a split graph it fetches what a
// step has missed, and runs the step again until it misses nothing. See Excerpt.
class Steps {
 public:
  // `pacer` and `options` outlive it. With no `peers`, the view is of this process's own graph.
  Steps(Pacer& pacer, const QueryOptions& options, Peers* peers);

  // Calls step(i) for each i below `count`, unless the query fails. Changes may run between two.
  template <typename Step>
  void Run(size_t count, Pace pace, Step step) {
    if (!view_.local()) return RunAndFetch(count, pace, step);
    const auto cost = static_cast<size_t>(pace.reads);
    for (size_t i = 0; i < count && pacer_->YieldAfter(i > 0 ? cost : 0); ++i) step(i);
  }

  // Whether the work that this depends on has missed, so that its results are not worth following.
  bool HasMissed() const { return misses() != misses_elsewhere_; }
  // Says that what follows does not depend on the work so far, and returns what Rejoin needs to
  // end that.
  uint64_t Fork() { return std::exchange(misses_elsewhere_, misses()); }
  void Rejoin(uint64_t forked) { misses_elsewhere_ = forked; }
  // Until its owner has answered, a vertex is taken to be there. That is usually right, so the work
  // that follows goes on, and saves a round.
  std::optional<Vertex> Find(const Key& id);

  // Counts adjacency entries against the limit on exact work, and fails the query if they pass it.
  bool Charge(uint64_t entries);
  uint64_t work_left() const { return work_left_; }

  const GraphView& view() const { return view_; }

 private:
  using AnyStep = absl::FunctionRef<void(size_t)>;

  uint64_t misses() const { return view_.local() ? 0 : excerpt_->misses() - guesses_; }
  void RunAndFetch(size_t count, Pace pace, AnyStep step);
  void RunGroup(std::vector<size_t> steps, Reads reads, AnyStep step);
  void StartExcerpt();

  Pacer* pacer_;
  const QueryOptions* options_;
  std::unique_ptr<Excerpt> excerpt_;  // Null unless the graph is split.
  GraphView view_;
  uint64_t work_left_;
  uint64_t guesses_ = 0;  // The misses of Find. Both counts start again with each fetch.
  uint64_t misses_elsewhere_ = 0;
};

}  // namespace twohop
