#include "core/snapshot/shard_loader.h"

#include <algorithm>
#include <utility>

#include "core/memory/prefetch.h"
#include "core/store/one_ball.h"

namespace twohop {

ShardLoader::ShardLoader(Store& store, int shard)
    : store_(&store),
      own_(&store.shard(shard)),
      layout_(store.layout()),
      shard_(shard),
      stamper_(store, shard) {}

void ShardLoader::AddIds(std::span<const Key> keys, std::span<Vertex> numbered) {
  const auto is_own = [&](const Key& key) { return layout_.OwnerOf(key.word) == shard_; };
  Pipeline(
      keys,
      [&](const Key& key) {
        if (is_own(key)) store_->PrefetchSlot(key);
      },
      [&](const Key& key) {
        if (!is_own(key)) return;
        if (store_->Find(key)) {
          status_.Update(absl::DataLossError("an id is repeated"));
          return;
        }
        numbered[&key - keys.data()] = store_->AddVertex(shard_, key);
      });
}

void ShardLoader::AddVertices(std::span<const VertexRecord> records,
                              std::span<const Vertex> sources, std::span<const Vertex> numbered) {
  const auto is_own = [&](size_t i) { return layout_.ShardOf(sources[i]) == shard_; };

  // The numbers are looked up in a loop of their own, so that their cache misses overlap.
  neighbours_.Clear();
  for (size_t i = 0; i < records.size(); ++i) {
    if (!is_own(i)) continue;
    Vertex* neighbour = neighbours_.Reserve(records[i].neighbours.size());
    for (const uint32_t number : records[i].neighbours) *neighbour++ = numbered[number];
    neighbours_.Commit(records[i].neighbours.size());
  }

  std::span<const Vertex> rest = neighbours_.items();
  for (size_t i = 0; i < records.size() && status_.ok(); ++i) {
    if (!is_own(i)) continue;
    const size_t count = records[i].neighbours.size();
    const bool loop_first = !records[i].times.empty() && rest.front() == sources[i];
    AddEdges(sources[i], rest.first(count).subspan(loop_first ? 1 : 0), records[i].continues);
    rest = rest.subspan(count);
  }
  if (own_->directed) AddInEdges(records, sources, numbered);
  AddTimes(records, sources, numbered);
}

void ShardLoader::AddTimes(std::span<const VertexRecord> records, std::span<const Vertex> sources,
                           std::span<const Vertex> numbered) {
  for (size_t i = 0; i < records.size(); ++i) {
    for (size_t j = 0; j < records[i].times.size(); ++j) {
      if (records[i].times[j] == VertexRecord::kAtOtherEnd) continue;
      stamper_.Add(sources[i], numbered[records[i].neighbours[j]], records[i].times[j]);
    }
  }
  stamper_.Flush();
}

void ShardLoader::AddEdges(Vertex v, std::span<const Vertex> neighbours, bool continues) {
  NeighbourSet& out = own_->states[layout_.RowOf(v)].out;
  const bool distinct = continues || out.Assign(neighbours, own_->pool);
  for (const Vertex y : neighbours) {
    if (continues && !out.Insert(y, own_->pool)) continue;
    asymmetry_ += Mix(uint64_t{v} << 32 | y) - Mix(uint64_t{y} << 32 | v);
  }
  if (!distinct || out.Contains(v))
    status_.Update(absl::DataLossError("an edge is repeated, or is a self-loop"));
}

void ShardLoader::AddInEdges(std::span<const VertexRecord> records, std::span<const Vertex> sources,
                             std::span<const Vertex> numbered) {
  links_.Clear();
  for (size_t i = 0; i < records.size(); ++i) {
    for (const uint32_t number : records[i].neighbours) {
      const Vertex head = numbered[number];
      *links_.Reserve(1) = {layout_.RowOf(head), sources[i]};
      links_.Commit(layout_.ShardOf(head) == shard_ && head != sources[i] ? 1 : 0);
    }
  }
  Pipeline(
      links_.items(), [&](Link link) { Prefetch(&own_->in[link.row]); },
      [&](Link link) { own_->in[link.row].PrefetchFor(link.neighbour); },
      [&](Link link) { own_->in.Edit(link.row).Insert(link.neighbour, own_->pool); });
}

void ShardLoader::FindOneSidedArcs() {
  constexpr size_t kLinksAtOnce = 4096;
  const auto far_list = [&](Link link) -> const auto& { return store_->state(link.neighbour).out; };
  const auto source = [&](Link link) { return layout_.VertexAt(shard_, link.row); };
  for (Row row = 0; row < own_->size();) {
    for (links_.Clear(); row < own_->size() && links_.size() < kLinksAtOnce; ++row)
      own_->states[row].out.ForEach([&](Vertex y) { links_.Add({row, y}); });
    Pipeline(
        links_.items(), [&](Link link) { Prefetch(&far_list(link)); },
        [&](Link link) { far_list(link).PrefetchFor(source(link)); },
        [&](Link link) {
          if (!far_list(link).Contains(source(link))) one_sided_.push_back(link);
        });
  }
}

void ShardLoader::Finish(bool timed) {
  for (const auto [row, neighbour] : one_sided_) own_->states[row].out.Erase(neighbour, own_->pool);
  if (own_->reversed) Reverse();
  for (Row row = 0; row < own_->size(); ++row) {
    const Vertex v = layout_.VertexAt(shard_, row);
    for (const Vertex y : own_->states[row].out.slots()) {
      const uint64_t is_edge = y != kNoVertex && own_->CountsAsEdge(v, y) ? 1 : 0;
      own_->edges += is_edge;
      own_->counted_edges += store_->Counts(v, y != kNoVertex ? y : v) ? is_edge : 0;
    }
    SketchOneBall(row);
    // Its edges went while the snapshot was taken, or it is another partition's to remember.
    if ((timed || !store_->Owns(v)) && own_->IsIsolated(row)) store_->EraseVertex(v);
  }
  CheckTimes(timed);
  own_->large_hubs_changed = true;
  own_->SortLargeHubs();
}

// A snapshot lists out-edges, so a reversed store is turned round once it has them all.
void ShardLoader::Reverse() {
  const InNeighbours sources = std::exchange(own_->in, {});
  own_->in.Resize(own_->size());
  for (Row row = 0; row < own_->size(); ++row) {
    const NeighbourSet targets = std::exchange(own_->states[row].out, sources[row]);
    if (targets.size() > 0) own_->in.Edit(row) = targets;
  }
}

// The times of dropped edges go too, and each edge that is left must have one.
void ShardLoader::CheckTimes(bool timed) {
  if (!timed && own_->times.size() > 0)
    status_.Update(absl::DataLossError("edges have times, but there is no window"));
  if (!timed) return;
  uint64_t timed_edges = 0;
  own_->times.EraseIf([&](Arc edge) {
    const bool is_edge = own_->states[layout_.RowOf(edge.tail)].out.Contains(edge.head);
    timed_edges += is_edge ? 1 : 0;
    return !is_edge && edge.tail != edge.head;
  });
  if (timed_edges != own_->edges) status_.Update(absl::DataLossError("an edge has no time"));
}

void ShardLoader::SketchOneBall(Row row) {
  VertexState& state = own_->states[row];
  neighbours_.Clear();
  const std::span<const Vertex> neighbours = state.out.CopyTo(neighbours_);
  for (const Vertex y : neighbours)
    state.max_register = std::max(state.max_register, store_->hash(y).value);
  if (state.out.size() > ShardStore::kLargeHubDegree) own_->AddLargeHub(row);
  if (state.out.is_hub()) MakeHub(*store_, *own_, row);
}

}  // namespace twohop
