#include "core/ranking/tied_leaves.h"

#include <iterator>

namespace twohop {

bool TiedLeaves::IsOutranked(Vertex leaf, VertexState& state) {
  const size_t enough = 2 * top_capacity_;
  const Vertex centre = state.out.slots().front();
  if (store_->in_neighbours(centre).size() < 2 * enough * store_->layout().shards() + 64)
    return false;

  absl::btree_set<std::string>& smallest = smallest_[store_->Id(centre)];
  std::string id = store_->Id(leaf);
  if (smallest.size() == enough && id > *smallest.rbegin()) return true;
  state.outranks_leaves = true;
  smallest.insert(std::move(id));
  if (smallest.size() > enough) smallest.erase(std::prev(smallest.end()));
  return false;
}

void TiedLeaves::Clear() {
  smallest_.clear();
  losses_ = 0;
}

}  // namespace twohop
