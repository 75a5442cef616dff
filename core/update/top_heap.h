#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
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

// A place in the order of a ranking, which outlasts the vertex that held it.
struct Place {
  bool IsBefore(const Place& other) const {
    return points != other.points ? points > other.points : id < other.id;
  }

  Points points;
  std::string id;
};

// One shard's most central vertices, in a min-heap.
//
// Provided that each rise is offered and each fall revised, every vertex outside it ranks after
// Cutoff(). So the members down to there are what a scan of the shard would find. While scores only
// rise, that is all of them.
class TopHeap {
 public:
  TopHeap(const Store& store, size_t capacity) : store_(&store), capacity_(capacity) {}

  // For a score that has not fallen.
  void Offer(const Scored& offer) {
    if (offer.points < least_.points) return;
    if (offer.points > least_.points || offer.id_start <= least_.id_start) Consider(offer);
  }
  // For one that may have.
  void Revise(const Scored& offer) { Contains(offer.vertex) ? Consider(offer) : Offer(offer); }
  // Call while the vertex still has its id.
  void Remove(Vertex vertex);
  // Forgets whom it has turned away, so every vertex must be offered again. `capacity` is no less
  // than it was.
  void Reopen(size_t capacity);

  // In no particular order.
  std::span<const Scored> members() const { return members_; }
  bool Contains(Vertex vertex) const { return member_of_.contains(vertex); }
  size_t MembersDownTo(const Place& place) const;
  // The best place that its worst member has had while it was full.
  std::optional<Place> Cutoff() const;
  Points cutoff_points() const { return std::max(least_.points, cutoff_ ? cutoff_->points : 0); }
  // The score of the worst member if the heap is full, and else 0.
  Points least_points() const { return least_.points; }
  uint64_t operations() const { return operations_; }
  // Of members that fell or were removed.
  uint64_t falls() const { return falls_; }

 private:
  using Member = uint32_t;  // An index into members_.
  static constexpr Scored kNobody{0, UINT64_MAX, kNoVertex};

  void Consider(const Scored& offer);
  void NoteFall();
  void Changed();
  bool Worse(size_t a, size_t b) const {
    return RanksBefore(*store_, members_[heap_[b]], members_[heap_[a]]);
  }
  void Swap(size_t a, size_t b);
  void Sift(size_t place) {
    SiftUp(place);
    SiftDown(place);
  }
  void SiftUp(size_t place);
  void SiftDown(size_t place);

  const Store* store_;
  size_t capacity_;
  Scored least_ = kNobody;       // The worst member, if the heap is full.
  std::optional<Place> cutoff_;  // As of the last fall.
  std::vector<Scored> members_;
  absl::flat_hash_map<Vertex, Member> member_of_;
  std::vector<Member> heap_;
  std::vector<uint32_t> place_of_;  // In heap_, by member.
  uint64_t operations_ = 0;
  uint64_t falls_ = 0;
};

}  // namespace twohop
