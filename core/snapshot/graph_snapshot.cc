#include "core/snapshot/graph_snapshot.h"

#include <bit>

#include "core/engine/graph_reader.h"

namespace twohop {

GraphSnapshot::GraphSnapshot(const Graph& graph) : graph_(&graph) {
  const GraphReader reader(graph);
  erasures_ = reader.store().erasures();
  limit_ = static_cast<Vertex>(reader.store().VertexLimit());
  members_.resize(limit_ / 64 + 1);
  members_before_.resize(members_.size());
}

bool GraphSnapshot::ReadSome(Sink& sink) {
  constexpr size_t kWorkPerSlice = 8192;
  constexpr size_t kWorkPerId = 8;
  const GraphReader reader(*graph_);
  for (size_t work = 0; work < kWorkPerSlice && pass_ != Pass::kDone; ++work) {
    if (next_ == limit_) {
      pass_ = static_cast<Pass>(static_cast<int>(pass_) + 1);
      next_ = 0;
    } else if (pass_ == Pass::kMembers) {
      ChooseMember(reader.store());
    } else if (pass_ == Pass::kIds) {
      ReadId(reader.store(), sink);
      work += kWorkPerId;
    } else {
      work += ReadEdges(reader.store(), sink);
    }
  }
  return pass_ == Pass::kDone;
}

void GraphSnapshot::ChooseMember(const Store& store) {
  const Vertex v = next_++;
  if (store.Has(v)) members_[v / 64] |= uint64_t{1} << (v % 64);
}

// The members that remain were all in the graph at the end of the first pass. So no id comes twice,
// even if it is deleted and then added again under another Vertex.
void GraphSnapshot::ReadId(const Store& store, Sink& sink) {
  const Vertex v = next_++;
  if (v % 64 == 0) members_before_[v / 64] = member_count_;
  if (!IsMember(v)) return;
  if (store.ErasedSince(v, erasures_)) {
    members_[v / 64] &= ~(uint64_t{1} << (v % 64));
    return;
  }
  if (member_count_++ == v) first_gap_ = v + 1;
  sink.AddId(store.Id(v));
}

// A member may have been erased by now, and its Vertex given to another id.
size_t GraphSnapshot::ReadEdges(const Store& store, Sink& sink) {
  constexpr Vertex kLookahead = 32;
  constexpr uint32_t kLargestWholeList = 1 << 14;
  const Vertex v = next_;
  if (store.Has(v + kLookahead)) PrefetchStart(store.targets(v + kLookahead).slots());
  if (!IsMember(v)) {
    ++next_;
    return 0;
  }
  const bool remains = !store.ErasedSince(v, erasures_);
  const NeighbourSet targets = remains ? store.targets(v) : NeighbourSet();
  const bool continues = cursor_.slots > 0;
  numbers_.Clear();
  times_.Clear();
  if (remains && !continues && store.state(v).has_loop) AddEdges(store, v, {&v, 1});
  if (!continues && targets.size() <= kLargestWholeList) {
    AddEdges(store, v, targets.slots());
  } else {
    // The loader refuses repeats in a vertex's first record, and only a last slice has any.
    targets.VisitSlice(cursor_, [&](std::span<const Vertex> slots) { AddEdges(store, v, slots); });
    if (cursor_.done) cursor_ = {};
  }
  if (cursor_.slots == 0) ++next_;
  sink.AddVertex({numbers_.items(), continues, times_.items()});
  return numbers_.size();
}

uint32_t GraphSnapshot::NumberOf(Vertex member) const {
  if (member < first_gap_) return member;
  const uint64_t below = members_[member / 64] & ((uint64_t{1} << (member % 64)) - 1);
  return members_before_[member / 64] + std::popcount(below);
}

void GraphSnapshot::AddEdges(const Store& store, Vertex v, std::span<const Vertex> slots) {
  uint32_t* numbers = numbers_.Reserve(slots.size());
  size_t filled = 0;
  for (const Vertex y : slots) {
    numbers[filled] = y;
    filled += y != kNoVertex ? 1 : 0;
  }
  const std::span<const Vertex> targets(numbers, filled);
  const auto keeps_time = [&](Vertex y) { return store.directed() || v <= y; };
  for (const Vertex y : store.timed() ? targets : std::span<const Vertex>()) {
    if (const Arc arc = store.ArcOf(v, y); keeps_time(y))
      store.owner(arc.tail).times.PrefetchFor(arc);
  }
  size_t kept = 0;
  for (const Vertex y : targets) {
    if ((y >= first_gap_ && !IsMember(y)) || store.ErasedSince(y, erasures_)) continue;
    if (store.timed()) {
      const auto time = keeps_time(y) ? store.TimeOf(v, y) : VertexRecord::kAtOtherEnd;
      if (!time) continue;
      times_.Add(*time);
    }
    numbers[kept++] = NumberOf(y);
  }
  numbers_.Commit(kept);
}

}  // namespace twohop
