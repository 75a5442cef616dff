#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/store/assemble.h"
#include "core/store/store.h"
#include "core/view/adjacency.h"
#include "core/view/excerpt.h"

namespace twohop {

// The graph as a query sees it: either this process's store, or an Excerpt of a graph that is split
// over several. The methods mean what Store's do. A Vertex is good only in the view that gave it.
class GraphView {
 public:
  explicit GraphView(const Store& store, Excerpt* excerpt = nullptr)
      : store_(&store), excerpt_(excerpt) {}

  bool directed() const { return store_->directed(); }
  const SizeEstimator& estimator() const { return store_->estimator(); }

  uint64_t VertexCount() const { return local() ? store_->VertexCount() : totals().vertices; }
  uint64_t EdgeCount() const { return local() ? store_->EdgeCount() : totals().edges; }
  // Every Vertex that the view has given so far is below this,
  uint64_t VertexLimit() const { return local() ? store_->VertexLimit() : excerpt_->size(); }
  // and this has the view give every vertex first, or at least those whose ids match `text`.
  Vertex ListVertices(std::string_view text = {}) const {
    if (!local()) excerpt_->ListVertices(text);
    return static_cast<Vertex>(VertexLimit());
  }
  bool Has(Vertex v) const { return local() ? store_->Has(v) : !excerpt_->IsAbsent(v); }

  std::optional<Vertex> Find(const Key& id) const {
    if (local()) return store_->Find(id);
    const Vertex v = excerpt_->Number(id);
    excerpt_->Degree(v, false);  // Its owner says with that whether it is there.
    return Has(v) ? std::optional(v) : std::nullopt;
  }
  std::string Id(Vertex v) const { return local() ? store_->Id(v) : excerpt_->dictionary().Id(v); }
  bool IdStartsWith(Vertex v, std::string_view prefix) const {
    return local() ? store_->owner(v).dictionary.IdStartsWith(store_->layout().RowOf(v), prefix)
                   : excerpt_->dictionary().IdStartsWith(v, prefix);
  }
  void PrefetchId(Vertex v) const {
    if (local()) store_->owner(v).dictionary.PrefetchName(store_->layout().RowOf(v));
  }
  uint64_t IdPrefix(Vertex v) const {
    return local() ? store_->owner(v).dictionary.IdPrefix(store_->layout().RowOf(v))
                   : excerpt_->dictionary().IdPrefix(v);
  }
  const VertexHash& hash(Vertex v) const { return local() ? store_->hash(v) : excerpt_->hash(v); }
  std::span<const TagStore::Held> TagsOf(Vertex v) const {
    return local() ? store_->tags().Of(v) : store_->tags().Of(excerpt_->dictionary().KeyOf(v));
  }
  void PrefetchTags(Vertex v) const {
    if (local()) store_->tags().PrefetchFor(v);
  }

  // The edges that the sketches follow from v, and those that they follow to it.
  Adjacency Out(Vertex v) const {
    return local() ? Adjacency(store_->state(v).out) : Adjacency(*excerpt_, v, false);
  }
  Adjacency In(Vertex v) const {
    return local() ? Adjacency(store_->in_neighbours(v)) : Adjacency(*excerpt_, v, true);
  }
  // The time of an edge as it was given, which is kNoTime without a window, or nothing if there is
  // no such edge.
  std::optional<int64_t> TimeOf(Vertex source, Vertex target) const {
    if (!local()) return excerpt_->TimeOf(source, target);
    if (store_->timed()) return store_->TimeOf(source, target);
    return store_->targets(source).Contains(target) ? std::optional(kNoTime) : std::nullopt;
  }
  // Whether x is in B1(v).
  bool InOneBall(Vertex v, Vertex x) const { return x == v || Out(v).Contains(x); }
  // The sketch of B1(v), which it may build in `buffer`.
  RegistersView OneBall(Vertex v, Registers buffer) const {
    return local() ? OneBallSketch(*store_, v, buffer) : excerpt_->OneBall(v, buffer);
  }

  // Three things are summed up from the partitions, and not read from one: a 2-ball's sketch, its
  // bounds, and the ranking's candidates. Only the code for those needs the rest.
  bool local() const { return excerpt_ == nullptr; }
  const Store& store() const { return *store_; }
  Excerpt& excerpt() const { return *excerpt_; }

 private:
  const Totals& totals() const { return excerpt_->totals(); }

  const Store* store_;
  Excerpt* excerpt_;
};

}  // namespace twohop
