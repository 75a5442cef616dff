#include "core/repair/compactor.h"

#include <algorithm>

namespace twohop {
namespace {

size_t TolerableWaste(const ShardStore& own) {
  constexpr size_t kWastedShare = 16;
  return std::max(size_t{256} << 10, own.MemoryBytes() / kWastedShare);
}

}  // namespace

bool Compactor::HasWork(bool may_renumber) const {
  return store_->Sum([&](const ShardStore& own) {
    return (may_renumber && ShouldRenumber(own)) || ShouldRelocate(own);
  }) > 0;
}

void Compactor::CompactSome(bool may_renumber) {
  for (int i = 0; i < store_->layout().shards(); ++i) {
    ShardStore& own = store_->shard(i);
    if (may_renumber && ShouldRenumber(own)) {
      RenumberSome(own);
      return;
    }
    if (ShouldRelocate(own)) {
      RelocateSome(own);
      return;
    }
  }
}

bool Compactor::ShouldRenumber(const ShardStore& own) const {
  constexpr uint64_t kFewestRows = 32;
  return shards_[own.index].renumbering ||
         own.size() - own.vertices() > std::max(kFewestRows, store_->SpareRows(own.size()));
}

bool Compactor::ShouldRelocate(const ShardStore& own) const {
  const Progress& progress = shards_[own.index];
  return progress.shrinking_tables || progress.next_to_relocate ||
         own.pool.SpareSlabBytes() + own.pool.kept_bytes() > TolerableWaste(own);
}

void Compactor::RenumberSome(ShardStore& own) {
  constexpr uint64_t kMovesPerSlice = 8192;
  constexpr size_t kRowsPerSlice = size_t{1} << 18;
  const size_t fewest = std::max(own.vertices(), own.size() - std::min(own.size(), kRowsPerSlice));
  auto rows = static_cast<Row>(own.size());
  for (uint64_t moves = 0; rows > fewest && moves < kMovesPerSlice;) {
    if (own.dictionary.IsErased(--rows)) continue;
    const Vertex v = store_->layout().VertexAt(own.index, rows);
    moves += 4 + own.states[rows].out.size() + own.in_neighbours(rows).size();
    ranker_->shard(own.index).OnRenumber(v, store_->MoveDown(v));
  }
  store_->Truncate(own.index, rows);
  Progress& progress = shards_[own.index];
  progress.renumbering = rows > own.vertices();
  progress.shrinking_tables = true;
}

void Compactor::RelocateSome(ShardStore& own) {
  constexpr size_t kRowsPerSlice = 8192;
  auto& [renumbering, shrinking_tables, next] = shards_[own.index];
  shrinking_tables = shrinking_tables && own.dictionary.ShrinkATable();
  if (shrinking_tables) return;
  if (!next && own.pool.SpareSlabBytes() > TolerableWaste(own) / 2) {
    own.pool.StartDraining();
    next = 0;
  }
  if (next) {
    for (const size_t end = std::min(*next + kRowsPerSlice, own.size()); *next < end; ++*next) {
      own.states[*next].out.Relocate(own.pool);
      if (own.directed && own.in[*next].size() > 0) own.in.Edit(*next).Relocate(own.pool);
      own.dictionary.RelocateId(*next);
    }
    if (*next < own.size()) return;
    own.dictionary.RelocateTables();
    own.pool.FinishDraining();
    next.reset();
  }
  own.pool.Trim();
}

}  // namespace twohop
