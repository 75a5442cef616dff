#include "core/repair/expirer.h"

#include "core/memory/prefetch.h"

namespace twohop {

void Expirer::TakeExpired(int64_t horizon, size_t most) {
  expired_.Clear();
  if (done_) return;
  own_->times.TakeBefore(static_cast<EdgeTimes::Time>(horizon), most, expired_);
  done_ = expired_.size() < most;
  for (const Arc edge : expired_.items()) ClearLoop(edge);
}

void Expirer::ForgetTimes(std::span<const Arc> edges) {
  own_edges_.Clear();
  for (const auto [tail, head] : edges) {
    const Arc edge = own_->CountedArc(tail, head);
    if (store_->layout().ShardOf(edge.tail) == own_->index) own_edges_.Add(edge);
  }
  Pipeline(
      own_edges_.items(), [&](Arc edge) { own_->times.PrefetchFor(edge); },
      [&](Arc edge) {
        own_->times.Erase(edge);
        ClearLoop(edge);
      });
}

void Expirer::ClearLoop(Arc edge) {
  if (edge.tail == edge.head) own_->states[store_->layout().RowOf(edge.tail)].has_loop = false;
}

void Expirer::EraseIsolated(std::span<const Arc> edges) {
  const Layout layout = store_->layout();
  const Dictionary& dictionary = own_->dictionary;
  rows_.Clear();
  for (const Arc edge : edges) {
    for (const Vertex v : {edge.tail, edge.head}) {
      if (layout.ShardOf(v) == own_->index && own_->states[layout.RowOf(v)].out.size() == 0)
        rows_.Add(layout.RowOf(v));
    }
  }
  Pipeline(
      rows_.items(), [&](Row row) { dictionary.PrefetchName(row); },
      [&](Row row) { dictionary.PrefetchSlotOf(row); },
      [&](Row row) {
        if (!own_->IsIsolated(row)) return;
        ranker_->OnErase(layout.VertexAt(own_->index, row));
        store_->EraseVertex(layout.VertexAt(own_->index, row));
        erased_vertices_ += store_->Owns(layout.VertexAt(own_->index, row)) ? 1 : 0;
      });
}

}  // namespace twohop
