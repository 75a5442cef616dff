#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "core/ranking/score.h"
#include "core/store/store.h"

namespace twohop {

struct RankEntry {
  DoubledScore score;
  uint64_t id_prefix;  // See Dictionary::IdPrefix. It breaks most ties without reading the ids.
  Vertex vertex;
};

// The order of a ranking: by score, and ties by id. `graph` is a Store or a GraphView.
bool RanksBefore(const auto& graph, const RankEntry& a, const RankEntry& b) {
  if (a.score != b.score) return a.score > b.score;
  if (a.id_prefix != b.id_prefix) return a.id_prefix < b.id_prefix;
  return graph.Id(a.vertex) < graph.Id(b.vertex);
}

// A point in the order of a ranking. It copies the id, so it stays valid if the vertex is erased.
struct Cutoff {
  bool IsBefore(const Cutoff& other) const {
    return score != other.score ? score > other.score : id < other.id;
  }

  DoubledScore score;
  std::string id;
};

// One shard's most central vertices, in a min-heap of bounded size.
//
// The cutoff is the best rank that the heap's worst member has had while the heap was full. As long
// as every change of a score is reported, each vertex outside the heap ranks after the cutoff. So
// the members down to the cutoff are exactly what a scan of the shard would find. While scores only
// rise, that is all of the members.
class TopHeap {
 public:
  TopHeap(const Store& store, size_t capacity) : store_(&store), capacity_(capacity) {}

  // Reports a score that has not fallen.
  void Offer(const RankEntry& offer) {
    if (offer.score < worst_.score) return;
    if (offer.score > worst_.score || offer.id_prefix <= worst_.id_prefix) Consider(offer);
  }
  // Reports a score that may have fallen.
  void Update(const RankEntry& offer) { Contains(offer.vertex) ? Consider(offer) : Offer(offer); }
  // Removes the vertex if it is a member. Call this while the vertex still has its id.
  void Remove(Vertex vertex);
  // Call when a vertex has been given another number.
  void Renumber(Vertex from, Vertex to);
  // Forgets the cutoff, after which every vertex must be offered again. `capacity` may not shrink.
  void Reopen(size_t capacity);

  // The members come in no particular order.
  std::span<const RankEntry> members() const { return members_; }
  bool Contains(Vertex vertex) const { return member_of_.contains(vertex); }
  size_t MembersDownTo(const Cutoff& limit) const;
  // There is no cutoff until the heap has been full.
  std::optional<Cutoff> cutoff() const;
  DoubledScore cutoff_score() const { return std::max(worst_.score, cutoff_ ? cutoff_->score : 0); }
  // The score of the worst member if the heap is full, and else 0.
  DoubledScore min_score() const { return worst_.score; }
  size_t capacity() const { return capacity_; }
  uint64_t operations() const { return operations_; }
  // Counts the members whose score fell, or that were removed.
  uint64_t falls() const { return falls_; }

 private:
  using Member = uint32_t;  // An index into members_.
  static constexpr RankEntry kNoEntry{0, UINT64_MAX, kNoVertex};

  void Consider(const RankEntry& offer);
  void NoteFall();
  void Changed();
  bool Worse(size_t a, size_t b) const {
    return RanksBefore(*store_, members_[heap_[b]], members_[heap_[a]]);
  }
  void Swap(size_t a, size_t b);
  void Sift(size_t position) {
    SiftUp(position);
    SiftDown(position);
  }
  void SiftUp(size_t position);
  void SiftDown(size_t position);

  const Store* store_;
  size_t capacity_;
  RankEntry worst_ = kNoEntry;    // The worst member, if the heap is full.
  std::optional<Cutoff> cutoff_;  // The cutoff as it was at the last fall.
  std::vector<RankEntry> members_;
  absl::flat_hash_map<Vertex, Member> member_of_;
  std::vector<Member> heap_;
  std::vector<uint32_t> position_of_;  // Each member's position in heap_.
  uint64_t operations_ = 0;
  uint64_t falls_ = 0;
};

}  // namespace twohop
