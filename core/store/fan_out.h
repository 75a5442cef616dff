#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "core/store/shard_store.h"

namespace twohop {

// A queue of items that must each reach all in-neighbours of a vertex, which is the item's `row`.
// It works in slices, so that even the largest hub takes bounded memory and lets queries in. No
// edge may change until it is empty, since it resumes at a slot of a hub's hash table.
template <typename Item>
class FanOut {
 public:
  void Add(const Item& item) { items_.push_back(item); }
  bool empty() const { return next_ == items_.size(); }

  // Calls send(item, slots) for a bounded number of slots, and passes over the items for which
  // wanted(item) is false. Only a hub's slots come in parts. Returns the items that it finished,
  // which are valid until Compact.
  template <typename Wanted, typename Send>
  std::span<const Item> SendSlice(const ShardStore& own, Wanted wanted, Send send) {
    const size_t first = next_;
    for (size_t sent = 0; next_ < items_.size() && sent < kSlotsPerSlice; ++next_) {
      if (next_ + 2 * kLookahead < items_.size()) {
        Prefetch(&own.states[items_[next_ + 2 * kLookahead].row]);
        Prefetch(own.in_neighbours(items_[next_ + kLookahead].row).slots().data());
      }
      const Item& item = items_[next_];
      if (!wanted(item)) continue;
      const std::span<const Vertex> rest = own.in_neighbours(item.row).slots().subspan(next_slot_);
      const size_t count = std::min(rest.size(), kSlotsPerSlice);
      send(item, rest.first(count));
      sent += count;
      next_slot_ = count < rest.size() ? next_slot_ + count : 0;
      if (count < rest.size()) break;
    }
    return std::span(items_).subspan(first, next_ - first);
  }

  // Forgets the finished items, if that is all of them.
  void Compact() {
    if (!empty()) return;
    items_.clear();
    next_ = 0;
  }
  void FreeBuffers() { items_.shrink_to_fit(); }

 private:
  static constexpr size_t kSlotsPerSlice = size_t{1} << 16;
  static constexpr size_t kLookahead = 8;

  std::vector<Item> items_;
  size_t next_ = 0;
  size_t next_slot_ = 0;  // A position among the in-neighbours of items_[next_].
};

}  // namespace twohop
