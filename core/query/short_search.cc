#include "core/query/short_search.h"

#include <algorithm>
#include <vector>

#include "core/memory/prefetch.h"

namespace twohop {
namespace {

// The members of one vertex's set, less the 1-ball of a neighbour that is skipped.
class Listing {
 public:
  // A query may use two listings at once; `index` is 0 or 1.
  static Listing& Of(const Query& query, int index) {
    static thread_local std::array<Listing, 2> listings;
    listings[index].seen_ = &query.scratch().for_short_searches[index];
    return listings[index];
  }

  // `skipped` is a neighbour of v, or kNoVertex. The result is valid until the next call.
  std::span<const Vertex> Fill(const GraphView& view, Vertex v, Neighbourhood set, Vertex skipped) {
    seen_->Clear(view);
    members_.clear();
    AddOneBall(view, v);
    const size_t one_ball = members_.size();
    if (HopsOf(set) == 1) return std::span(members_).subspan(set == Neighbourhood::kN1 ? 1 : 0);
    for (size_t i = 1; i < one_ball; ++i) {
      if (i + 4 < one_ball) view.Out(members_[i + 4]).PrefetchList();
      if (members_[i] != skipped) AddOneBall(view, members_[i]);
    }
    const std::span<Vertex> all =
        std::span(members_).subspan(set == Neighbourhood::kL2 ? one_ball : 0);
    if (skipped == kNoVertex) return all;

    size_t kept = 0;
    const Adjacency table = view.Out(skipped);
    Pipeline(
        all, [&](Vertex x) { table.PrefetchFor(x); }, [](Vertex /*x*/) {},
        [&](Vertex x) {
          all[kept] = x;
          kept += x == skipped || table.Contains(x) ? 0 : 1;
        });
    return all.first(kept);
  }

  // Whether the last search came across x, in the 1-ball or beyond it.
  bool Saw(Vertex x) const { return seen_->Contains(x); }

 private:
  void AddOneBall(const GraphView& view, Vertex x) {
    const auto add = [&](Vertex y) {
      if (seen_->Add(y)) members_.push_back(y);
    };
    add(x);
    view.Out(x).list().ForEach(add);
  }

  ExactSet* seen_ = nullptr;
  std::vector<Vertex> members_;
};

bool IsCheapWithout(const Query& query, const BallBounds& bounds, Vertex skipped) {
  const uint64_t saved = skipped == kNoVertex ? 0 : query.view().Out(skipped).size();
  return bounds.work - saved <= query.cheap_work();
}

// The members of B1(hub), a neighbour of both u and v, that are in the set of each.
uint64_t CountSharedThrough(const GraphView& view, Vertex hub, Vertex u, Vertex v,
                            Neighbourhood set) {
  uint64_t count = view.Out(hub).size() + 1;
  if (set != Neighbourhood::kL2) return count;
  const auto leave_out = [&](Vertex x) { count -= count > 0 && view.InOneBall(hub, x) ? 1 : 0; };
  const auto leave_out_once = [&](Vertex x) {
    if (!view.InOneBall(u, x)) leave_out(x);
  };
  leave_out(u);
  view.Out(u).list().ForEach(leave_out);
  leave_out_once(v);
  view.Out(v).list().ForEach(leave_out_once);
  return count;
}

// Counts those of `members` that are in v's set, without listing that. A vertex is two hops from v
// if one of its in-neighbours is a neighbour of v, and the shorter of the two lists is read.
std::optional<uint64_t> CountMembersIfCheap(const Query& query, std::span<const Vertex> members,
                                            Vertex v) {
  const GraphView& view = query.view();
  const Adjacency from_v = view.Out(v);
  const uint64_t misses = query.misses();
  uint64_t near = 0;
  uint64_t work = 0;
  std::vector<Adjacency> to_others;
  for (const Vertex x : members) {
    if (view.InOneBall(v, x)) {
      near += x == v && query.set() == Neighbourhood::kN1 ? 0 : 1;
    } else if (HopsOf(query.set()) > 1) {
      to_others.push_back(view.In(x));
      work += std::min(from_v.size(), to_others.back().size());
      if (work > query.cheap_work()) return std::nullopt;
    }
  }
  // It takes all the degrees to tell whether the lists are worth fetching.
  if (query.misses() != misses) return std::nullopt;
  const auto far = std::ranges::count_if(to_others, [&](const Adjacency& to_x) {
    const bool from_v_is_shorter = from_v.size() < to_x.size();
    const Adjacency& longer = from_v_is_shorter ? to_x : from_v;
    return std::ranges::any_of((from_v_is_shorter ? from_v : to_x).list().slots(),
                               [&](Vertex w) { return w != kNoVertex && longer.Contains(w); });
  });
  return far + (query.set() == Neighbourhood::kL2 ? 0 : near);
}

}  // namespace

std::optional<uint64_t> CountIfCheap(const Query& query, Vertex v, const BallBounds& bounds) {
  const Vertex skipped = bounds.anchor == v ? kNoVertex : bounds.anchor;
  if (!IsCheapWithout(query, bounds, skipped)) return std::nullopt;
  const GraphView& view = query.view();
  return Listing::Of(query, 0).Fill(view, v, Neighbourhood::kB2, skipped).size() +
         (skipped == kNoVertex ? 0 : view.Out(skipped).size() + 1);
}

std::optional<uint64_t> CountSharedIfCheap(const Query& query, Vertex u, const BallBounds& of_u,
                                           Vertex v, const BallBounds& of_v) {
  const GraphView& view = query.view();
  const Neighbourhood set = query.set();
  if (set == Neighbourhood::kB3) return std::nullopt;
  // u's anchor can be skipped only if v's ball contains all of the anchor's 1-ball too.
  const bool skip = of_u.anchor != u && view.InOneBall(v, of_u.anchor) &&
                    (set != Neighbourhood::kL2 || view.Out(v).size() <= query.cheap_work());
  const Vertex skipped = skip ? of_u.anchor : kNoVertex;
  if (!IsCheapWithout(query, of_u, skipped)) return std::nullopt;

  const std::span<const Vertex> members = Listing::Of(query, 0).Fill(view, u, set, skipped);
  const uint64_t through_anchor = skip ? CountSharedThrough(view, skipped, u, v, set) : 0;
  if (members.empty()) return through_anchor;
  if (HopsOf(set) == 1 || skipped == v || !IsCheapWithout(query, of_v, skipped)) {
    const std::optional<uint64_t> others = CountMembersIfCheap(query, members, v);
    return others ? std::optional(through_anchor + *others) : std::nullopt;
  }
  Listing& of_other = Listing::Of(query, 1);
  of_other.Fill(view, v, set, skipped);
  return through_anchor + std::ranges::count_if(members, [&](Vertex x) {
           return of_other.Saw(x) && (set != Neighbourhood::kL2 || !view.InOneBall(v, x));
         });
}

}  // namespace twohop
