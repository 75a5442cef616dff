#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/ranking/ranker.h"
#include "core/store/store.h"

namespace twohop {

// Gives back the memory that deletions have freed, so that a graph of any shape can use it. It
// works in place and in slices, in two stages for each shard:
//
//   renumber   Moves the vertices in the highest rows into the rows of erased ones, and then
//              shortens the columns.
//   relocate   Moves adjacency and ids out of the emptiest slabs of the BlockPool.
//
// A stage starts once it can free a fixed share, so the deletions pay for it. The graph must be
// settled, with no row left in any list, but may change between slices. Nothing is renumbered
// unless `may_renumber`, which is false while a reader keeps Vertex numbers.
class Compactor {
 public:
  // The arguments outlive the compactor.
  Compactor(Store& store, Ranker& ranker)
      : store_(&store), ranker_(&ranker), shards_(store.layout().shards()) {}

  // This needs the graph's lock, shared or exclusive, and the next needs it exclusively.
  bool HasWork(bool may_renumber) const;
  void CompactSome(bool may_renumber);

 private:
  struct Progress {
    bool renumbering = false;
    bool shrinking_tables = false;
    std::optional<Row> next_to_relocate;
  };

  bool ShouldRenumber(const ShardStore& own) const;
  bool ShouldRelocate(const ShardStore& own) const;
  void RenumberSome(ShardStore& own);
  void RelocateSome(ShardStore& own);

  Store* store_;
  Ranker* ranker_;
  std::vector<Progress> shards_;
};

}  // namespace twohop
