#include "core/query/top_candidates.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/query/set_sketch.h"
#include "core/traversal/list.h"
#include "core/traversal/loops.h"

namespace twohop {
namespace {

// A heap's score comes from the plain sketch. This allows for that being 3.5 standard errors too
// low, for two of a tiny ball's vertices sharing registers, and for pending updates.
DoubledScore HighestPlausible(const Query& query, DoubledScore score) {
  const GraphOptions& options = query.graph().options();
  const double highest =
      (static_cast<double>(score) + 2) * std::exp(3.5 / std::sqrt(options.registers));
  const double growth_elsewhere = query.position().settled ? 0 : options.phi * highest;
  return static_cast<DoubledScore>(
      highest + (query.view().local() ? query.graph().PendingGrowth(highest) : growth_elsewhere));
}

// A vertex's score is at most the sum of those that it has in the partitions. So one that no
// partition names has at most the sum of their cutoffs.
TopCandidates CandidatesFromPartitions(Query& query, size_t count) {
  const GraphView& view = query.view();
  Excerpt::Leaders leaders = query.Step([&] { return view.excerpt().LeadersOf(count); });
  std::vector<Vertex>& vertices = leaders.vertices;
  std::ranges::sort(vertices);
  vertices.erase(std::ranges::unique(vertices).begin(), vertices.end());
  List<RankEntry> merged(query);
  merged.Fill(vertices.size(), {.at_once = 4096}, [&](size_t i) {
    const Vertex v = vertices[i];
    const uint64_t degree = view.Out(v).size();
    const RegisterSum sum = RegisterSumOf(SetSketch(query, v, Neighbourhood::kB2).ball());
    return RankEntry{DoubledScoreOf(degree, view.store().SketchSize(degree, sum)), view.IdPrefix(v),
                     v};
  });
  std::erase_if(merged.items(), [&](const RankEntry& entry) { return !view.Has(entry.vertex); });
  std::ranges::sort(merged.items(), [&](const RankEntry& a, const RankEntry& b) {
    return RanksBefore(view, a, b);
  });
  return {merged.Take(), leaders.others_at_most, leaders.incomplete};
}

// Each neighbour adds at most itself and its own neighbours. In an undirected graph, v is among
// those.
DoubledScore HighestPossible(Query& query, Vertex v) {
  const uint64_t degree = query.Ahead(v).size();
  if (query.paths().against_sketches) query.Charge(degree);
  uint64_t most = 1;
  for (const Vertex x : EachNeighbour(query, v, {.reads = Reads::kDegree}))
    most += query.Ahead(x).size() + (query.directed() ? 1 : 0);
  return DoubledScoreOf(degree, std::min(most, query.view().VertexCount()));
}

}  // namespace

TopCandidates CandidatesFromHeaps(Query& query, size_t count) {
  TopCandidates best;
  if (query.view().local()) {
    const Ranker& ranker = query.graph().ranker();
    best = {.entries = ranker.Best(count), .incomplete = ranker.incomplete()};
    // Each heap has the best top_capacity of its shard. Together they may lack those after that
    // many.
    if (std::cmp_greater(count, query.graph().options().top_capacity))
      best.others_at_most = HighestPlausible(query, ranker.highest_cutoff());
  } else {
    best = CandidatesFromPartitions(query, count);
  }
  std::vector<RankEntry>& entries = best.entries;
  if (entries.size() > count) entries.resize(count);
  for (RankEntry& entry : entries) entry.score = HighestPlausible(query, entry.score);
  const DoubledScore last = entries.empty() ? 0 : entries.back().score;
  best.others_at_most = std::max(best.others_at_most.value_or(0), last);
  if (entries.size() >= query.view().VertexCount()) best.others_at_most.reset();
  return best;
}

TopCandidates EveryVertex(Query& query) {
  const GraphView& view = query.view();
  List<Vertex> vertices(query);
  const Vertex limit = query.Step([&] { return view.ListVertices(); });
  for (const Vertex v : Each(query, std::views::iota(Vertex{0}, limit), Reads::kNothing)) {
    if (view.Has(v)) vertices.Add(v);
  }
  List<RankEntry> all(query);
  all.Fill(vertices.size(), {.at_once = 4096, .reads = Reads::kDegree}, [&](size_t i) {
    const Vertex v = vertices.items()[i];
    return RankEntry{.score = HighestPossible(query, v), .vertex = v};
  });
  all.Sort(std::greater(), &RankEntry::score);
  return {all.Take()};
}

}  // namespace twohop
