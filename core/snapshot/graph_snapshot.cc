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

// A member may have been erased by now, and its Vertex given to another id, whose edges then come
// under the old one. They do no harm, since deleting the old id again removes them.
size_t GraphSnapshot::ReadEdges(const Store& store, Sink& sink) {
  constexpr Vertex kLookahead = 32;
  constexpr uint32_t kLargestWholeList = 1 << 14;
  const Vertex v = next_;
  if (store.Has(v + kLookahead)) PrefetchStart(store.targets(v + kLookahead).slots());
  if (!IsMember(v)) {
    ++next_;
    return 0;
  }
  const NeighbourSet targets = store.Has(v) ? store.targets(v) : NeighbourSet();
  const bool continues = cursor_.slots > 0;
  numbers_.Clear();
  if (!continues && targets.size() <= kLargestWholeList) {
    AddNumbersOf(targets.slots());
  } else {
    // The loader refuses repeats in a vertex's first record, and only a last slice has any.
    targets.VisitSlice(cursor_, [&](std::span<const Vertex> slots) { AddNumbersOf(slots); });
    if (cursor_.done) cursor_ = {};
  }
  if (cursor_.slots == 0) ++next_;
  sink.AddVertex({numbers_.items(), continues});
  return numbers_.size();
}

void GraphSnapshot::AddNumbersOf(std::span<const Vertex> slots) {
  uint32_t* numbers = numbers_.Reserve(slots.size());
  size_t filled = 0;
  for (const Vertex v : slots) {
    numbers[filled] = v;
    filled += v != kNoVertex ? 1 : 0;
  }
  size_t kept = 0;
  for (const Vertex v : std::span(numbers, filled)) {
    if (v < first_gap_) {
      numbers[kept++] = v;
    } else if (IsMember(v)) {
      const uint64_t below = members_[v / 64] & ((uint64_t{1} << (v % 64)) - 1);
      numbers[kept++] = members_before_[v / 64] + std::popcount(below);
    }
  }
  numbers_.Commit(kept);
}

}  // namespace twohop
