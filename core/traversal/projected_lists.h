#pragma once

#include <vector>

#include <absl/container/flat_hash_map.h>

#include "core/traversal/scratch_sets.h"
#include "core/traversal/steps.h"
#include "core/view/projection.h"

namespace twohop {

// The adjacency lists of a Projection of this process's graph. Each is made when a query first
// needs it, which counts against the limit on exact work and may let changes in.
class ProjectedLists {
 public:
  // The first three outlive it.
  ProjectedLists(Pacer& pacer, Steps& steps, ScratchSets& scratch, const Projection& projection)
      : pacer_(&pacer), steps_(&steps), scratch_(&scratch), projection_(projection) {}
  ProjectedLists(const ProjectedLists&) = delete;
  ~ProjectedLists() { Forget(); }

  // The searches inline all that they call, and would grow tenfold with these.

  // v's neighbours, or with `in` its in-neighbours. They are valid until the next call.
  [[gnu::noinline]] const NeighbourSet& Of(Vertex v, bool in);
  // Whether there are more than `most`. It reads no further than it must to tell.
  [[gnu::noinline]] bool HasMoreThan(uint64_t most, Vertex v, bool in);

 private:
  const Store& store() const { return pacer_->graph().store(); }
  const NeighbourSet& Stored(Vertex v, bool in) const {
    return in ? store().in_neighbours(v) : store().state(v).out;
  }
  // Makes found_ the neighbours, or else more than `most` of them.
  void Gather(Vertex v, bool in, uint64_t most);
  void GatherSide(Vertex v, bool in, uint64_t most);
  void AddRecent(Vertex v, bool in, std::span<const Vertex> slots);
  void Forget();

  Pacer* pacer_;
  Steps* steps_;
  ScratchSets* scratch_;
  Projection projection_;
  std::vector<Vertex> found_;
  absl::flat_hash_map<std::pair<Vertex, bool>, NeighbourSet> lists_;
  uint64_t bytes_ = 0;  // About what those take.
  uint64_t largest_bytes_ = 0;
  uint64_t reserved_bytes_ = 0;
};

}  // namespace twohop
