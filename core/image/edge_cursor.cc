#include "core/image/edge_cursor.h"

#include <shared_mutex>

#include "core/engine.h"

namespace twohop {

EdgeCursor::EdgeCursor(const Graph& graph) : engine_(&Engine::Of(graph)) {
  const std::shared_lock turn(engine_->turns());
  position_ = engine_->position();
  erasures_ = engine_->store().erasures();
  mentioned_.resize(engine_->store().VertexLimit());
}

EdgeCursor::Page EdgeCursor::Next(size_t most) {
  constexpr int kStepsPerTurn = 2048;
  Page page;
  while (page.size() < most) {
    const std::shared_lock turn(engine_->turns());
    for (int step = 0; step < kStepsPerTurn && page.size() < most; ++step) {
      if (!Step(page)) return page;
    }
  }
  return page;
}

bool EdgeCursor::Remains(Vertex vertex) const {
  return engine_->store().Has(vertex) && !engine_->store().ErasedSince(vertex, erasures_);
}

bool EdgeCursor::Step(Page& page) {
  const Store& store = engine_->store();
  if (!targets_.empty()) {
    const Vertex source = next_source_ - 1;
    const Vertex target = targets_.back();
    targets_.pop_back();
    if (!Remains(source) || !Remains(target)) return true;
    mentioned_[source] = true;
    mentioned_[target] = true;
    page.emplace_back(store.Id(source), store.Id(target));
  } else if (next_source_ < mentioned_.size()) {
    const Vertex source = next_source_++;
    if (!Remains(source)) return true;
    store.node(source).out.ForEach([&](Vertex target) {
      const bool its_turn = engine_->options().directed || source < target;
      if (its_turn && target < mentioned_.size()) targets_.push_back(target);
    });
  } else if (next_loner_ < mentioned_.size()) {
    const Vertex v = next_loner_++;
    if (Remains(v) && !mentioned_[v]) page.emplace_back(store.Id(v), store.Id(v));
  } else {
    return false;
  }
  return true;
}

}  // namespace twohop
