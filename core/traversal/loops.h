// A query's loops: `for (const Vertex x : EachNeighbour(query, v))`, and Each over a list.
//
// They let changes in between two turns, skip the vertices that have been deleted, and end if the
// query fails. The body may run any other traversal. In a split graph, what all the turns have
// missed is fetched in one round.

#pragma once

#include <algorithm>
#include <iterator>
#include <ranges>

#include <absl/container/inlined_vector.h>

#include "core/traversal/query.h"

namespace twohop {

// What the two loops share. `Turns` has Next(), which returns false at the end, and current().
template <typename Turns>
class Loop : protected Traversal {
 public:
  struct Iterator {
    decltype(auto) operator*() const { return turns->current(); }
    void operator++() { more = turns->Next(); }
    bool operator==(std::default_sentinel_t /*end*/) const { return !more; }

    Turns* turns;
    bool more;
  };

  Loop(const Loop&) = delete;
  ~Loop() { steps().Rejoin(forked_); }

  Iterator begin() { return {static_cast<Turns*>(this), static_cast<Turns*>(this)->Next()}; }
  std::default_sentinel_t end() const { return {}; }

 private:
  friend Turns;

  Loop(Query& query, Reads reads) : Traversal(query), reads_(reads) {}

  // Moves on to the next of these items that has not been deleted. It yields and prefetches for a
  // run of them at a time, so that most turns cost only this test.
  bool NextOf(auto& items) {
    if (next_ >= run_end_ || pacer().has_seen_deletions()) return NextRunOf(items);
    ++next_;
    return true;
  }

  bool NextRunOf(auto& items) {
    constexpr size_t kRun = 16;
    const auto cost = static_cast<size_t>(reads_);
    const size_t length =
        view().local() && reads_ != Reads::kAnything && !pacer().has_seen_deletions() ? kRun : 1;
    while (next_ < items.size()) {
      run_end_ = std::min<size_t>(next_ + length, items.size());
      if (!pacer().YieldAfter(cost * (run_end_ - next_))) return false;
      const size_t ahead =
          reads_ == Reads::kNothing ? 0 : std::min<size_t>(run_end_ + kRun, items.size());
      for (size_t i = next_ == 0 ? 0 : next_ + kRun; i < ahead; ++i)
        PrefetchFor(VertexOf(items[i]));
      steps().Fork();
      const std::optional<Vertex> v = VertexOf(items[next_++]);
      if (!v || !WasDeleted(*v)) return true;
    }
    return false;
  }

  static std::optional<Vertex> VertexOf(const auto& item) {
    if constexpr (requires { item.vertex; }) return item.vertex;
    if constexpr (requires { Vertex{item}; }) return item;
    return std::nullopt;
  }

  void PrefetchFor(std::optional<Vertex> v) const {
    if (!v) return;
    reads_ == Reads::kTags ? view().PrefetchTags(*v) : query().Stored(*v).PrefetchSize();
    if (reads_ == Reads::kId) view().PrefetchId(*v);
  }

  Reads reads_;
  bool follows_a_miss_ = steps().HasMissed();
  uint64_t forked_ = steps().Fork();
  size_t next_ = 0;
  size_t run_end_ = 0;
};

// Goes through a list, of vertices, of records with a `vertex`, or of anything else. A list that
// was made from what is still to be fetched may be wrong, so the loop then waits for the next run.
template <typename Items>
class Each : public Loop<Each<Items>> {
 public:
  template <typename Range>
  Each(Query& query, Range&& items, Reads reads = Reads::kAnything)
      : Loop<Each>(query, reads), items_(std::forward<Range>(items)) {}

  bool Next() { return !this->follows_a_miss_ && this->NextOf(items_); }
  decltype(auto) current() { return items_[this->next_ - 1]; }

 private:
  Items items_;
};

template <typename Range>
Each(Query&, Range&&, Reads = Reads::kAnything) -> Each<std::views::all_t<Range>>;

// Goes through the neighbours on one side of v. Each that is there throughout comes at least once.
class EachNeighbour : public Loop<EachNeighbour> {
 public:
  struct Options {
    Side side = Side::kAhead;
    Reads reads = Reads::kNothing;
    // The caller expects to stop by this many, so a split graph fetches no more at first.
    uint64_t most = UINT32_MAX;
  };

  EachNeighbour(Query& query, Vertex v, Options options)
      : Loop(query, options.reads), v_(v), options_(options) {}
  EachNeighbour(Query& query, Vertex v) : EachNeighbour(query, v, Options()) {}

  bool Next() { return NextOf(slice_) || NextSlice(); }
  Vertex current() const { return slice_[next_ - 1]; }

 private:
  bool NextSlice();

  Vertex v_;
  Options options_;
  NeighbourSet::Cursor cursor_;
  // This is a copy, since a change may move the table while the body runs.
  absl::InlinedVector<Vertex, 512> slice_;
};

}  // namespace twohop
