#include "core/query/cheap_counts.h"

#include <algorithm>
#include <vector>

#include "core/memory/prefetch.h"
#include "core/traversal/loops.h"
#include "core/traversal/search.h"

namespace twohop {
namespace {

// Calls visit(x) for each of `vertices` that is not in B1(hub). `hub` may be kNoVertex.
template <typename Visit>
void ForEachBeyond(const GraphView& view, Vertex hub, std::span<const Vertex> vertices,
                   Visit visit) {
  if (hub == kNoVertex) {
    std::ranges::for_each(vertices, visit);
    return;
  }
  const Adjacency table = view.Out(hub);
  Pipeline(
      vertices, [&](Vertex x) { table.PrefetchFor(x); },
      [&](Vertex x) {
        if (x != hub && !table.Contains(x)) visit(x);
      });
}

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
std::optional<uint64_t> CountMembersIfCheap(Query& query, std::span<const Vertex> members,
                                            Vertex v) {
  const GraphView& view = query.view();
  const Adjacency from_v = view.Out(v);
  uint64_t near = 0;
  uint64_t work = 0;
  std::vector<Vertex> others;
  for (const Vertex x : members) {
    if (view.InOneBall(v, x)) {
      near += x == v && query.set() == Neighbourhood::kN1 ? 0 : 1;
    } else if (HopsOf(query.set()) > 1) {
      others.push_back(x);
      work += std::min(from_v.size(), view.In(x).size());
      if (work > query.cheap_work()) return std::nullopt;
    }
  }
  uint64_t far = 0;
  for (const Vertex x : Each(query, others, Reads::kNothing)) {
    const Adjacency to_x = view.In(x);
    const bool from_v_is_shorter = from_v.size() < to_x.size();
    const Adjacency& longer = from_v_is_shorter ? to_x : from_v;
    const auto is_in_longer = [&](Vertex w) { return w != kNoVertex && longer.Contains(w); };
    if (std::ranges::any_of((from_v_is_shorter ? from_v : to_x).list().slots(), is_in_longer))
      ++far;
  }
  return far + (query.set() == Neighbourhood::kL2 ? 0 : near);
}

}  // namespace

std::optional<uint64_t> CountIfCheap(Query& query, Vertex v, const BallBounds& bounds) {
  const Vertex skipped = bounds.anchor == v ? kNoVertex : bounds.anchor;
  if (!IsCheapWithout(query, bounds, skipped)) return std::nullopt;
  const Search search(
      query, v, {.set = Neighbourhood::kB2, .listed = true, .brief = true, .skipped = skipped});
  uint64_t count = skipped == kNoVertex ? 0 : query.view().Out(skipped).size() + 1;
  ForEachBeyond(query.view(), skipped, search.members(), [&](Vertex /*x*/) { ++count; });
  return count;
}

std::optional<uint64_t> CountSharedIfCheap(Query& query, Vertex u, const BallBounds& of_u, Vertex v,
                                           const BallBounds& of_v) {
  const GraphView& view = query.view();
  const Neighbourhood set = query.set();
  if (set == Neighbourhood::kB3) return std::nullopt;
  // u's anchor can be skipped only if v's ball contains all of the anchor's 1-ball too.
  const bool skip = of_u.anchor != u && view.InOneBall(v, of_u.anchor) &&
                    (set != Neighbourhood::kL2 || view.Out(v).size() <= query.cheap_work());
  const Vertex skipped = skip ? of_u.anchor : kNoVertex;
  if (!IsCheapWithout(query, of_u, skipped)) return std::nullopt;

  const Search from_u(query, u, {.listed = true, .brief = true, .skipped = skipped});
  std::vector<Vertex> members;
  members.reserve(from_u.members().size());
  ForEachBeyond(view, skipped, from_u.members(), [&](Vertex x) { members.push_back(x); });
  const uint64_t through_anchor = skip ? CountSharedThrough(view, skipped, u, v, set) : 0;
  if (members.empty()) return through_anchor;
  if (HopsOf(set) == 1 || skipped == v || !IsCheapWithout(query, of_v, skipped)) {
    const std::optional<uint64_t> others = CountMembersIfCheap(query, members, v);
    return others ? std::optional(through_anchor + *others) : std::nullopt;
  }
  const Search from_v(query, v, {.brief = true, .skipped = skipped});
  return through_anchor +
         std::ranges::count_if(members, [&](Vertex x) { return from_v.set().Contains(x); });
}

}  // namespace twohop
