#include "core/traversal/search.h"

#include <algorithm>

namespace twohop {

bool Search::Afford(uint32_t hop, uint64_t& budget) {
  if (budget == UINT64_MAX) return true;
  const uint64_t forked = steps().Fork();
  uint64_t cost = 0;
  for (size_t i = starts_[hop]; i < starts_[hop + 1] && cost <= budget && pacer().YieldAfter(1);
       ++i)
    cost += query().Ahead(list()[i]).size();
  // It takes all the degrees to tell whether the lists are worth fetching.
  const bool affordable = cost <= budget && !steps().HasMissed();
  steps().Rejoin(forked);
  budget -= affordable ? cost : 0;
  return affordable;
}

// Calls visit(x, slots) with slices of the adjacency of each vertex x that a path may leave.
template <typename Visit>
[[gnu::flatten]] void Search::Expand(uint32_t hop, Visit visit) {
  constexpr size_t kLookahead = 8;
  const size_t end = starts_[hop + 1];
  const bool charges = query().mode() == Mode::kExact;
  const bool reads_ids = !query().paths().through.prefixes.empty();
  for (size_t i = starts_[hop] + 1; i < std::min(end, starts_[hop] + kLookahead); ++i)
    query().Stored(list()[i]).PrefetchList();
  for (size_t i = starts_[hop]; i < end && pacer().status().ok(); ++i) {
    if (i + 2 * kLookahead < end) query().Stored(list()[i + 2 * kLookahead]).PrefetchSize();
    if (i + kLookahead < end) query().Stored(list()[i + kLookahead]).PrefetchList();
    if (reads_ids && i + kLookahead < end) view().PrefetchId(list()[i + kLookahead]);
    const Vertex x = list()[i];
    if (x == skipped_ || (hop > 0 && !query().GoesOnThrough(x))) continue;
    const uint64_t degree = query().Ahead(x).size();
    if (charges && !query().Charge(degree)) return;
    ReadSlots(x, [&](std::span<const Vertex> slots) { visit(x, slots); });
  }
}

void Search::AddAndList(std::span<const Vertex> slots) {
  std::vector<Vertex>& list = set_.set_.list;
  const size_t listed = list.size();
  for (const Vertex y : slots) {
    if (set_.Add(y)) list.push_back(y);
  }
  if (list.size() < VertexSet::kLongList) return;
  // A long list gets all the room that it could need, since copying it would keep changes waiting.
  list.reserve(starts_[1] + set_.limit_);
  pacer().NoteMemory((list.size() - listed) * sizeof(Vertex));
}

Search::Search(Query& query, std::span<const Vertex> seeds, const SearchOptions& options)
    : Traversal(query), hold_(pacer(), options.brief), set_(query), skipped_(options.skipped) {
  const Neighbourhood set = options.set.value_or(query.set());
  set_.set_.list.assign(seeds.begin(), seeds.end());
  std::ranges::fill(std::span(starts_).subspan(1), seeds.size());
  // In N1, a seed is a member only as the neighbour of another.
  if (set == Neighbourhood::kN1) first_hop_ = 1;
  for (const Vertex seed : AtHop(0)) set_.Add(seed);

  const uint32_t hops = HopsOf(set);
  uint64_t budget = options.budget;
  for (uint32_t hop = 0; hop < hops; ++hop) {
    if (!Afford(hop, budget)) return;
    if (hop == 0 || hop + 1 < hops || options.listed) {
      Expand(hop, [&](Vertex /*x*/, std::span<const Vertex> slots) { AddAndList(slots); });
    } else {
      Expand(hop, [&](Vertex x, std::span<const Vertex> slots) { set_.AddAll(slots, x); });
    }
    std::ranges::fill(std::span(starts_).subspan(hop + 2), list().size());
  }
  if (set == Neighbourhood::kL2) {
    first_hop_ = 2;
    pacer().WithoutLockIfLong(starts_[2], [&] {
      for (const Vertex x : std::span(list()).first(starts_[2])) set_.Remove(x);
    });
  }
  size_ = options.listed ? members().size() : set_.Count();
  complete_ = true;
}

}  // namespace twohop
