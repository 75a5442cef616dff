#include "core/snapshot/shard_loader.h"

#include <algorithm>

#include "core/memory/prefetch.h"

namespace twohop {

ShardLoader::ShardLoader(Store& store, int shard, bool keep_sketches)
    : store_(&store),
      own_(&store.shard(shard)),
      layout_(store.layout()),
      shard_(shard),
      keep_sketches_(keep_sketches) {}

void ShardLoader::AddIds(std::span<const Key> keys, std::span<Numbered> numbered) {
  const auto is_own = [&](const Key& key) { return layout_.OwnerOf(key.word) == shard_; };
  Pipeline(
      keys,
      [&](const Key& key) {
        if (is_own(key)) own_->dictionary.PrefetchSlot(key.word);
      },
      [](const Key& /*key*/) {},
      [&](const Key& key) {
        if (!is_own(key)) return;
        if (own_->dictionary.Find(key)) {
          status_.Update(absl::DataLossError("an id is repeated"));
          return;
        }
        const Vertex v = store_->AddVertex(shard_, key);
        numbered[&key - keys.data()] = {v, store_->hash(v)};
      });
}

void ShardLoader::AddVertices(std::span<const VertexRecord> vertices, size_t first,
                              std::span<const Numbered> numbered) {
  const auto is_own = [&](size_t i) {
    return layout_.ShardOf(numbered[first + i].vertex) == shard_;
  };

  // The numbers are looked up in a loop of their own, so that their cache misses overlap.
  neighbours_.Clear();
  for (size_t i = 0; i < vertices.size(); ++i) {
    if (!is_own(i)) continue;
    Numbered* neighbour = neighbours_.Reserve(vertices[i].neighbours.size());
    for (const uint32_t number : vertices[i].neighbours) *neighbour++ = numbered[number];
    neighbours_.Commit(vertices[i].neighbours.size());
  }

  std::span<const Numbered> rest = neighbours_.items();
  for (size_t i = 0; i < vertices.size(); ++i) {
    if (!is_own(i)) continue;
    const size_t degree = vertices[i].neighbours.size();
    AddVertex(numbered[first + i].vertex, vertices[i], rest.first(degree));
    rest = rest.subspan(degree);
  }
  if (own_->directed) AddInEdges(vertices, first, numbered);
}

void ShardLoader::AddVertex(Vertex v, const VertexRecord& record,
                            std::span<const Numbered> neighbours) {
  const Row row = layout_.RowOf(v);
  VertexState& state = own_->states[row];
  Vertex* list = list_.Reserve(neighbours.size());
  for (size_t i = 0; i < neighbours.size(); ++i) {
    const Vertex y = list[i] = neighbours[i].vertex;
    own_->edges += own_->CountsAsEdge(v, y) ? 1 : 0;
    asymmetry_ += Mix(uint64_t{v} << 32 | y) - Mix(uint64_t{y} << 32 | v);
  }
  if (!state.out.Assign({list, neighbours.size()}, own_->pool) || state.out.Contains(v)) {
    status_.Update(absl::DataLossError("an edge is repeated, or is a self-loop"));
    return;
  }

  if (!own_->reversed) SketchOneBall(row, neighbours);
  if (!keep_sketches_) return;
  if (!record.sketch.empty() && !state.unranked)
    std::ranges::copy(record.sketch, own_->AddTwoBall(row).begin());
  if (record.pending && !neighbours.empty()) {
    // The snapshot does not say which edges were red, so all of them are taken to be.
    state.red = state.out.size();
    state.delta_max = state.max_register;
    if (state.out.is_hub()) {
      own_->hub_deltas[state.hub] = HubDelta::Everything();
    } else {
      state.delta_size = state.red % NeighbourSet::kHubDegree;
    }
  }
}

void ShardLoader::SketchOneBall(Row row, std::span<const Numbered> neighbours) {
  VertexState& state = own_->states[row];
  for (const Numbered& y : neighbours)
    state.max_register = std::max(state.max_register, y.hash.value);
  if (state.out.size() > ShardStore::kLargeHubDegree) own_->large_hubs.push_back(row);
  if (!state.out.is_hub()) return;
  const Registers one_ball = own_->AddOneBall(state);
  AddHash(one_ball, store_->hash(layout_.VertexAt(shard_, row)));
  for (const Numbered& y : neighbours) AddHash(one_ball, y.hash);
  own_->one_ball_sums[state.hub] = RegisterSumOf(one_ball);
}

void ShardLoader::Finish() {
  if (own_->reversed) Reverse();
  own_->large_hubs_changed = true;
  own_->SortLargeHubs();
}

// A snapshot lists out-edges, so a reversed store can be turned round only once it has them all.
void ShardLoader::Reverse() {
  own_->edges = 0;
  for (Row row = 0; row < own_->size(); ++row) {
    NeighbourSet& out = own_->states[row].out;
    std::swap(out, own_->in[row]);
    own_->edges += out.size();
    neighbours_.Clear();
    out.ForEach([&](Vertex y) { neighbours_.Add({y, store_->hash(y)}); });
    SketchOneBall(row, neighbours_.items());
  }
}

void ShardLoader::AddInEdges(std::span<const VertexRecord> vertices, size_t first,
                             std::span<const Numbered> numbered) {
  arcs_.Clear();
  for (size_t i = 0; i < vertices.size(); ++i) {
    for (const uint32_t number : vertices[i].neighbours) {
      const Vertex head = numbered[number].vertex;
      *arcs_.Reserve(1) = {layout_.RowOf(head), numbered[first + i].vertex};
      arcs_.Commit(layout_.ShardOf(head) == shard_ ? 1 : 0);
    }
  }
  Pipeline(
      arcs_.items(), [&](InArc arc) { Prefetch(&own_->in[arc.head]); },
      [&](InArc arc) { own_->in[arc.head].PrefetchFor(arc.tail); },
      [&](InArc arc) { own_->in[arc.head].Insert(arc.tail, own_->pool); });
}

}  // namespace twohop
