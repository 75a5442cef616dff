#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "core/store/store.h"

namespace twohop {

struct Scored {
  Points points;
  uint64_t id_start;  // As in Standing. It settles most ties without a look at the ids.
  Vertex vertex;
};

// The order of a ranking: by score, and ties by id.
inline bool RanksBefore(const Store& store, const Scored& a, const Scored& b) {
  if (a.points != b.points) return a.points > b.points;
  if (a.id_start != b.id_start) return a.id_start < b.id_start;
  return store.Id(a.vertex) < store.Id(b.vertex);
}

// One shard's most central vertices, in a min-heap. Provided that scores never fall, and that each
// rise is offered, it holds what a scan of the shard would find.
class TopHeap {
 public:
  TopHeap(const Store& store, size_t capacity) : store_(&store), capacity_(capacity) {}

  void Offer(const Scored& offer) {
    if (offer.points < least_.points) return;
    if (offer.points > least_.points || offer.id_start <= least_.id_start) Consider(offer);
  }

  // In no particular order.
  std::span<const Scored> members() const { return members_; }
  // The score of the worst member once the heap is full, and 0 until then.
  Points least_points() const { return least_.points; }
  uint64_t operations() const { return operations_; }

 private:
  using Member = uint32_t;  // An index into members_.

  void Consider(const Scored& offer);
  bool Worse(size_t a, size_t b) const {
    return RanksBefore(*store_, members_[heap_[b]], members_[heap_[a]]);
  }
  void Swap(size_t a, size_t b);
  void SiftUp(size_t place);
  void SiftDown(size_t place);

  const Store* store_;
  size_t capacity_;
  Scored least_{0, UINT64_MAX, kNoVertex};  // The worst member, once the heap is full.
  std::vector<Scored> members_;
  absl::flat_hash_map<Vertex, Member> member_of_;
  std::vector<Member> heap_;
  std::vector<uint32_t> place_of_;  // In heap_, by member.
  uint64_t operations_ = 0;
};

}  // namespace twohop
