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

// Counts those of `members` that are in v's set, without listing that.
std::optional<uint64_t> CountMembersIfCheap(Query& query, std::span<const Vertex> members,
                                            Vertex v) {
  uint64_t work = 0;
  for (const Vertex x : members) {
    work += CostOfIsMember(query, v, x);
    if (work > query.cheap_work()) return std::nullopt;
  }
  uint64_t count = 0;
  for (const Vertex x : Each(query, members, Reads::kNothing))
    count += IsMember(query, v, x) ? 1 : 0;
  return count;
}

}  // namespace

// A vertex is two hops from v if one of its in-neighbours is a neighbour of v, and the shorter of
// the two lists is read.
bool IsMember(const Query& query, Vertex v, Vertex x) {
  const GraphView& view = query.view();
  const Neighbourhood set = query.set();
  if (view.InOneBall(v, x))
    return set != Neighbourhood::kL2 && (set != Neighbourhood::kN1 || x != v);
  if (HopsOf(set) == 1) return false;
  const Adjacency from_v = view.Out(v);
  const Adjacency to_x = view.In(x);
  const bool from_v_is_shorter = from_v.size() < to_x.size();
  const Adjacency& longer = from_v_is_shorter ? to_x : from_v;
  return std::ranges::any_of((from_v_is_shorter ? from_v : to_x).list().slots(),
                             [&](Vertex w) { return w != kNoVertex && longer.Contains(w); });
}

uint64_t CostOfIsMember(const Query& query, Vertex v, Vertex x) {
  const GraphView& view = query.view();
  if (view.InOneBall(v, x) || HopsOf(query.set()) == 1) return 0;
  return std::min(view.Out(v).size(), view.In(x).size());
}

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
