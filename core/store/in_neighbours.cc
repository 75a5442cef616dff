#include "core/store/in_neighbours.h"

#include <algorithm>
#include <utility>

namespace twohop {

[[gnu::noinline]] uint32_t InNeighbours::AddBlock(uint32_t group) {
  groups_.Append() = group;
  sets_.Resize(groups_.size() * kGroupRows);
  return static_cast<uint32_t>(groups_.size() - 1);
}

void InNeighbours::Move(Row from, Row to) {
  if ((*this)[from].size() == 0) return;
  const NeighbourSet moved = std::exchange(Edit(from), {});
  Edit(to) = moved;
}

// The last block fills each gap.
void InNeighbours::Truncate(size_t rows) {
  size_t kept = groups_.size();
  for (size_t group = GroupsOf(rows); group < blocks_.size(); ++group) {
    const uint32_t gap = blocks_[group];
    if (gap == 0 || gap == --kept) continue;
    std::copy_n(&sets_[kept * kGroupRows], kGroupRows, &sets_[size_t{gap} * kGroupRows]);
    groups_[gap] = groups_[kept];
    blocks_[groups_[gap]] = gap;
  }
  blocks_.Truncate(GroupsOf(rows));
  sets_.Truncate(kept * kGroupRows);
  groups_.Truncate(kept);
}

}  // namespace twohop
