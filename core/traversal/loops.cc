#include "core/traversal/loops.h"

#include <algorithm>

#include "core/store/occupied_slots.h"

namespace twohop {

bool EachNeighbour::NextSlice() {
  while (!cursor_.done && pacer().YieldAfter(1) && !WasDeleted(v_)) {
    const NeighbourSet& list = query().Neighbours(v_, options_.side).list(/*at_least=*/0);
    slice_.resize(next_ = run_end_ = 0);
    list.VisitSlice(cursor_, [&](std::span<const Vertex> slots) {
      const size_t before = slice_.size();
      slice_.insert(slice_.end(), slots.begin(), slots.end());
      if (list.is_hub()) slice_.resize(before + CopyOccupied(slots, slice_.data() + before).size());
    });
    if (NextRunOf(slice_)) return true;
  }
  // Of a split graph's list, only a part may have been fetched, and that was not enough.
  if (!view().local()) {
    const Adjacency neighbours = query().Neighbours(v_, options_.side);
    const uint64_t most = std::max(options_.most, uint64_t{2} * neighbours.list(0).size() + 1);
    neighbours.list(static_cast<uint32_t>(std::min<uint64_t>(most, UINT32_MAX)));
  }
  return false;
}

}  // namespace twohop
