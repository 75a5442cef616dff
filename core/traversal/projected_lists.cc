#include "core/traversal/projected_lists.h"

#include <algorithm>

namespace twohop {

const NeighbourSet& ProjectedLists::Of(Vertex v, bool in) {
  constexpr uint64_t kBytesPerList = 96;
  constexpr uint64_t kBytesPerNeighbour = 20;  // In a table, and in found_.
  constexpr uint64_t kMostBytes = uint64_t{16} << 20;
  // Most vertices of a directed graph of several relations have edges on one side only.
  if (projection_.since == kNoTime &&
      std::min(Stored(v, false).size(), Stored(v, true).size()) == 0)
    return Stored(v, Stored(v, false).size() == 0);
  in = in && store().directed() && !projection_.undirected;
  if (const auto made = lists_.find(std::pair(v, in)); made != lists_.end()) return made->second;

  if (bytes_ > kMostBytes + 2 * largest_bytes_) Forget();
  const uint64_t most =
      uint64_t{Stored(v, in).size()} + (projection_.undirected ? Stored(v, !in).size() : 0);
  const uint64_t bytes = kBytesPerList + kBytesPerNeighbour * most;
  largest_bytes_ = std::max(largest_bytes_, bytes);
  bytes_ += bytes;
  if (bytes_ > reserved_bytes_)
    pacer_->ReserveMemory(bytes_ - std::exchange(reserved_bytes_, bytes_));
  Gather(v, in, UINT64_MAX);
  NeighbourSet& list = lists_[std::pair(v, in)];
  pacer_->WithoutLockIfLong(found_.size(), [&] { list.AssignDistinct(found_, scratch_->pool()); });
  return list;
}

bool ProjectedLists::HasMoreThan(uint64_t most, Vertex v, bool in) {
  if (uint64_t{Stored(v, in).size()} + Stored(v, !in).size() <= most) return false;
  // A neighbour may come from both sides, and a hub's last slice may give it again.
  const uint64_t enough = 4 * std::min<uint64_t>(most, UINT32_MAX);
  Gather(v, in, enough);
  if (found_.size() <= most) return false;
  if (found_.size() <= enough) return Of(v, in).size() > most;
  return true;
}

void ProjectedLists::Gather(Vertex v, bool in, uint64_t most) {
  found_.clear();
  GatherSide(v, in, most);
  if (projection_.undirected) GatherSide(v, !in, most);
}

void ProjectedLists::GatherSide(Vertex v, bool in, uint64_t most) {
  for (NeighbourSet::Cursor cursor;
       !cursor.done && found_.size() <= most && !pacer_->WasDeleted(v);) {
    const size_t slots = Stored(v, in).VisitSlice(
        cursor, [&](std::span<const Vertex> some) { AddRecent(v, in, some); });
    if (!steps_->Charge(std::min<size_t>(slots, Stored(v, in).size())) ||
        !pacer_->YieldAfter(4 * slots)) {
      return;
    }
  }
}

void ProjectedLists::AddRecent(Vertex v, bool in, std::span<const Vertex> slots) {
  const size_t before = found_.size();
  std::ranges::remove_copy(slots, std::back_inserter(found_), kNoVertex);
  if (projection_.since == kNoTime) return;
  const auto arc_to = [&](Vertex x) {
    return in ? store().owner(v).CountedArc(x, v) : store().owner(v).CountedArc(v, x);
  };
  size_t kept = before;
  Pipeline(
      std::span(found_).subspan(before),
      [&](Vertex x) { store().owner(arc_to(x).tail).times.PrefetchFor(arc_to(x)); },
      [&](Vertex x) {
        const std::optional<int64_t> time = store().owner(arc_to(x).tail).times.Find(arc_to(x));
        if (time >= projection_.since) found_[kept++] = x;
      });
  found_.resize(kept);
}

void ProjectedLists::Forget() {
  pacer_->WithoutLockIfLong(4 * lists_.size(), [&] {
    for (auto& [key, list] : lists_) list.Clear(scratch_->pool());
    lists_.clear();
  });
  bytes_ = 0;
}

}  // namespace twohop
