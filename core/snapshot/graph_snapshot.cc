#include "core/snapshot/graph_snapshot.h"

#include <algorithm>
#include <numeric>
#include <vector>

#include "core/engine/graph_reader.h"

namespace twohop {
namespace {

// Numbers the vertices row by row. Any run of them then spans all shards, and loads in parallel.
class Numbering {
 public:
  explicit Numbering(const Store& store) : layout_(store.layout()) {
    for (int i = 0; i < layout_.shards(); ++i) rows_.push_back(store.shard(i).size());
    full_rows_ = std::ranges::min(rows_);
    if (store.VertexCount() == std::reduce(rows_.begin(), rows_.end())) return;
    numbers_.resize(store.VertexLimit());
    for (Vertex v = 0, next = 0; v < numbers_.size(); ++v) {
      if (store.Has(v)) numbers_[v] = next++;
    }
  }

  uint32_t NumberOf(Vertex v) const {
    if (!numbers_.empty()) return numbers_[v];
    const size_t row = layout_.RowOf(v);
    const int shard = layout_.ShardOf(v);
    if (row < full_rows_) return static_cast<uint32_t>(row * rows_.size() + shard);
    size_t before = 0;
    for (int i = 0; i < layout_.shards(); ++i) {
      before += std::min(rows_[i], i < shard ? row + 1 : row);
    }
    return static_cast<uint32_t>(before);
  }

 private:
  Layout layout_;
  std::vector<size_t> rows_;
  size_t full_rows_;
  std::vector<uint32_t> numbers_;  // By vertex, if erasures have left gaps.
};

template <typename Visit>
absl::Status InNumberOrder(const Store& store, Visit visit) {
  for (Vertex v = 0, limit = static_cast<Vertex>(store.VertexLimit()); v < limit; ++v) {
    if (!store.Has(v)) continue;
    if (absl::Status status = visit(v); !status.ok()) return status;
  }
  return absl::OkStatus();
}

}  // namespace

// No change can start, so none can be kept waiting by the long-lived readers below.
GraphSnapshot::GraphSnapshot(const Graph& graph)
    : graph_(&graph), no_changes_(Engine::Of(graph).change_mutex()) {}

absl::Status GraphSnapshot::ForEachId(
    absl::FunctionRef<absl::Status(std::string_view)> visit) const {
  const GraphReader reader(*graph_);
  const Store& store = reader.store();
  return InNumberOrder(store, [&](Vertex v) { return visit(store.Id(v)); });
}

absl::Status GraphSnapshot::ForEachVertex(
    absl::FunctionRef<absl::Status(const VertexRecord&)> visit) const {
  constexpr Vertex kLookahead = 32;
  const GraphReader reader(*graph_);
  const Store& store = reader.store();
  const Numbering numbering(store);
  const bool with_sketches = !reader.HasStaleOneBalls() && !store.reversed();
  Scratch<uint32_t> buffer;
  return InNumberOrder(store, [&](Vertex v) {
    if (store.Has(v + kLookahead)) PrefetchStart(store.targets(v + kLookahead).slots());
    const VertexState& state = store.state(v);
    const std::span<uint32_t> neighbours = store.targets(v).CopyTo(buffer);
    for (uint32_t& neighbour : neighbours) neighbour = numbering.NumberOf(neighbour);
    return visit({.neighbours = neighbours,
                  .pending = state.red > 0 && !store.reversed(),
                  .sketch = state.stored && with_sketches && store.stale_registers(v) == 0
                                ? store.two_ball(v)
                                : RegistersView()});
  });
}

}  // namespace twohop
