#include "core/query/neighbour_counts.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/query/cheap_counts.h"
#include "core/query/overlap.h"
#include "core/traversal/loops.h"

namespace twohop {
namespace {

using Vertices = std::vector<Vertex>;

// The size of a sample. An exact count may read its square in adjacency entries.
uint64_t SampleSize(const Query& query) { return query.mode() == Mode::kSketch ? 64 : 256; }

Vertices NeighboursOf(const Query& query, Vertex v, Side side = Side::kAhead) {
  Vertices list;
  const NeighbourSet& neighbours = query.Neighbours(v, side).list();
  list.reserve(neighbours.size());
  neighbours.ForEach([&](Vertex x) { list.push_back(x); });
  return list;
}

// Returns all of `vertices` if their costs are affordable, and otherwise a sample.
Vertices AllOrSample(Query& query, Vertices vertices, auto cost_of) {
  const uint64_t size = SampleSize(query);
  const bool must_be_exact = query.mode() == Mode::kExact;
  uint64_t cost = vertices.size();
  for (const Vertex x : Each(query, vertices, Reads::kDegree)) {
    if (cost > size * size && !must_be_exact) break;
    cost += cost_of(x);
  }
  if (must_be_exact) return query.Charge(cost) ? vertices : Vertices();
  if (cost <= size * size || vertices.size() <= size) return vertices;

  // Vertices whose hashes tie are all taken, so that the order of the list does not matter.
  const auto cell_of = [&](Vertex x) { return TagStore::Cell::Of(query.view().hash(x)); };
  std::vector<TagStore::Cell> first;
  for (const Vertex x : vertices) {
    if (first.size() == size && first.front() <= cell_of(x)) continue;
    if (first.size() == size) {
      std::ranges::pop_heap(first);
      first.pop_back();
    }
    first.push_back(cell_of(x));
    std::ranges::push_heap(first);
  }
  std::erase_if(vertices, [&](Vertex x) { return cell_of(x) > first.front(); });
  return vertices;
}

double Ratio(size_t all, size_t some) {
  return some == 0 ? 0 : static_cast<double>(all) / static_cast<double>(some);
}

// A graph with the direction of its edges ignored.
struct EitherWay {
  uint64_t MostDegree(Vertex v) const {
    return query->Ahead(v).size() + (query->directed() ? query->Behind(v).size() : 0);
  }
  bool Joins(Vertex a, Vertex b) const {
    return query->Ahead(a).Contains(b) || (query->directed() && query->Behind(a).Contains(b));
  }
  Vertices Around(Vertex v) const {
    Vertices list = NeighboursOf(*query, v);
    for (const Vertex x : query->directed() ? NeighboursOf(*query, v, Side::kBehind) : Vertices()) {
      if (!query->Ahead(v).Contains(x)) list.push_back(x);
    }
    return list;
  }
  double CountJoined(Vertex v, const Vertices& others) const {
    return static_cast<double>(
        std::ranges::count_if(others, [&](Vertex x) { return Joins(v, x); }));
  }

  const Query* query;
};

}  // namespace

Measure CountCommon(Query& query, Vertex u, Vertex v) {
  constexpr uint64_t kMostLookUps = 8192;
  if (query.Ahead(u).size() > query.Ahead(v).size()) std::swap(u, v);
  if (query.Ahead(u).size() > kMostLookUps && query.mode() != Mode::kExact) {
    const Estimate shared =
        query.AboutSet(Neighbourhood::kN1, [&] { return OverlapOf(query, u, v); }).intersection;
    return {shared.value, shared.lower == shared.upper};
  }
  static thread_local Scratch<Vertex> buffer;
  const std::span<const Vertex> fewer = query.Ahead(u).list().CopyTo(buffer);
  const Adjacency more = query.Ahead(v);
  double count = 0;
  Pipeline(
      fewer, [&](Vertex x) { more.PrefetchFor(x); },
      [&](Vertex x) { count += more.Contains(x) ? 1 : 0; });
  return {count};
}

// Each triangle is found from both of its other corners. A neighbour with a long list is compared
// with the sample alone.
Measure CountTriangles(Query& query, Vertex v) {
  const EitherWay graph{&query};
  Vertices all = graph.Around(v);
  const size_t degree = all.size();
  const Vertices sample = AllOrSample(query, std::move(all), [&](Vertex a) {
    return std::min<uint64_t>(graph.MostDegree(a), degree);
  });
  double short_lists = 0;
  double long_lists = 0;
  for (const Vertex a : Each(query, sample, Reads::kAnything)) {
    if (graph.MostDegree(a) < sample.size()) {
      short_lists += graph.CountJoined(v, graph.Around(a));
    } else {
      long_lists += graph.CountJoined(a, sample);
    }
  }
  const double corners = short_lists + long_lists * Ratio(degree - 1, sample.size() - 1);
  return {std::round(corners * Ratio(degree, sample.size()) / 2), sample.size() == degree};
}

Measure CountNear(Query& query, Vertex u, Vertex v) {
  const uint64_t degree = query.Ahead(u).size();
  if (query.view().InOneBall(v, u)) return {static_cast<double>(degree)};
  const auto cost_of = [&](Vertex x) { return CostOfIsMember(query, v, x); };
  const Vertices sample = AllOrSample(query, NeighboursOf(query, u), cost_of);
  Measure near{.exact = sample.size() == degree};
  for (const Vertex x : Each(query, sample, Reads::kDegree)) {
    // Two hubs that are too large to compare nearly always share a neighbour.
    const bool is_guess = cost_of(x) > SampleSize(query) * SampleSize(query);
    near = {near.value + (is_guess || IsMember(query, v, x) ? 1 : 0), near.exact && !is_guess};
  }
  near.value = std::round(near.value * Ratio(degree, sample.size()));
  return near;
}

}  // namespace twohop
