#include "core/query/vertex_lists.h"

#include <algorithm>

#include "common/status.h"

namespace twohop {
namespace {

constexpr uint64_t kReadsPerCandidate = 32;

class TwoHopLister {
 public:
  TwoHopLister(Query& query, Vertex v, size_t most)
      : query_(&query), store_(&query.store()), v_(v), most_(most) {
    for (const Vertex x : store_->state(v).out.slots()) {
      if (x == kNoVertex) continue;
      if (neighbours_.size() == most) {
        all_neighbours_ = false;
        break;
      }
      neighbours_.push_back(x);
    }
  }

  absl::StatusOr<Candidates> List() {
    TWOHOP_ASSIGN(const bool whole, all_neighbours_ ? Walk(/*in_shares=*/false) : false);
    if (whole) return Candidates{std::move(found_)};
    // Those with few neighbours come first, and leave what they do not use to the others.
    std::ranges::sort(neighbours_, {}, [&](Vertex x) { return store_->state(x).out.size(); });
    TWOHOP_TRY(Walk(/*in_shares=*/true).status());
    return Candidates{std::move(found_), true};
  }

 private:
  // Returns whether it read everything.
  absl::StatusOr<bool> Walk(bool in_shares) {
    seen_->Clear(*store_);
    found_.clear();
    uint64_t reads_left = kReadsPerCandidate * most_;
    for (size_t i = 0; i < neighbours_.size(); ++i) {
      TWOHOP_TRY(query_->Yield());
      if (query_->WasDeleted(neighbours_[i])) continue;
      const size_t shares = in_shares ? neighbours_.size() - i : 1;
      uint64_t reads = reads_left / shares;
      reads_left -= reads;
      const bool whole = Read(neighbours_[i], (most_ - found_.size()) / shares, reads);
      reads_left += reads;
      if (!whole && !in_shares) return false;
    }
    return true;
  }

  // Takes up to `room` new vertices from the neighbours of x, and returns whether that was all.
  bool Read(Vertex x, size_t room, uint64_t& reads) {
    for (const Vertex y : store_->state(x).out.slots()) {
      if (y >= seen_->limit()) continue;
      if (reads == 0) return false;
      --reads;
      if (y == v_ || seen_->Contains(y)) continue;
      const bool two_hops = !store_->state(v_).out.Contains(y);
      if (two_hops && room == 0) return false;
      seen_->Add(y);
      if (!two_hops) continue;
      found_.push_back(y);
      --room;
    }
    return true;
  }

  Query* query_;
  const Store* store_;
  Vertex v_;
  size_t most_;
  std::vector<Vertex> neighbours_;
  bool all_neighbours_ = true;
  ExactSet* seen_ = &Query::ScratchSet(0);
  std::vector<Vertex> found_;
};

}  // namespace

absl::StatusOr<std::vector<Vertex>> FindDistinct(Query& query,
                                                 std::span<const std::string_view> ids,
                                                 std::vector<size_t>& unknown) {
  std::vector<Vertex> found;
  ExactSet& seen = Query::ScratchSet(0);
  seen.Clear(query.store());
  for (size_t i = 0; i < ids.size(); ++i) {
    if (i % 64 == 0) TWOHOP_TRY(query.Yield());
    std::optional<Vertex> v = query.Find(ids[i]);
    // A vertex that was added after the query began is left out.
    if (v && *v >= seen.limit()) v.reset();
    if (!v) unknown.push_back(i);
    if (v && seen.Add(*v)) found.push_back(*v);
  }
  return found;
}

absl::StatusOr<Candidates> TwoHopsFrom(Query& query, Vertex v, size_t most) {
  return TwoHopLister(query, v, most).List();
}

}  // namespace twohop
