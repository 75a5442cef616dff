#include "core/snapshot/edge_cursor.h"

#include "core/engine/graph_reader.h"

namespace twohop {

EdgeCursor::EdgeCursor(const Graph& graph) : graph_(&graph) {
  const GraphReader reader(graph);
  position_ = reader.position();
  erasures_ = reader.store().erasures();
  mentioned_.resize(reader.store().VertexLimit());
}

EdgeCursor::Page EdgeCursor::Next(size_t most) {
  constexpr int kStepsPerSlice = 2048;
  Page page;
  times_.clear();
  while (page.size() < most) {
    const GraphReader reader(*graph_);
    for (int step = 0; step < kStepsPerSlice && page.size() < most; ++step) {
      if (!Step(reader.store(), page)) return page;
    }
  }
  return page;
}

bool EdgeCursor::Remains(const Store& store, Vertex vertex) const {
  return store.Has(vertex) && !store.ErasedSince(vertex, erasures_);
}

bool EdgeCursor::Step(const Store& store, Page& page) {
  if (!targets_.empty()) {
    const Vertex source = next_source_ - 1;
    const Vertex target = targets_.back();
    targets_.pop_back();
    if (!Remains(store, source) || !Remains(store, target)) return true;
    mentioned_[source] = true;
    mentioned_[target] = true;
    Add(store, source, target, page);
  } else if (next_source_ < mentioned_.size()) {
    const Vertex source = next_source_++;
    if (!Remains(store, source)) return true;
    store.targets(source).ForEach([&](Vertex target) {
      if (store.owner(source).CountsAsEdge(source, target) && target < mentioned_.size())
        targets_.push_back(target);
    });
  } else if (next_isolated_ < mentioned_.size()) {
    const Vertex v = next_isolated_++;
    if (Remains(store, v) && (!mentioned_[v] || store.state(v).has_loop)) Add(store, v, v, page);
  } else {
    return false;
  }
  return true;
}

void EdgeCursor::Add(const Store& store, Vertex source, Vertex target, Page& page) {
  if (!store.Counts(source, target)) return;
  if (store.timed()) {
    const std::optional<EdgeTimes::Time> time = store.TimeOf(source, target);
    if (!time) return;
    times_.push_back(*time);
  }
  page.emplace_back(store.Id(source), store.Id(target));
}

}  // namespace twohop
