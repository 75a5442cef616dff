#include "core/query/top_candidates.h"

#include <algorithm>
#include <cmath>

#include "common/status.h"
#include "core/query/ball_bounds.h"
#include "core/query/set_sketch.h"
#include "core/query/vertex_lists.h"

namespace twohop {
namespace {

constexpr Query::Pace kPaceOfSketches{4096};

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

// Lists the vertices with their score(v), best first. It leaves out those that are not there.
absl::StatusOr<std::vector<RankEntry>> BestFirst(Query& query, std::span<const Vertex> vertices,
                                                 absl::FunctionRef<DoubledScore(Vertex)> score) {
  const GraphView& view = query.view();
  std::vector<RankEntry> entries(vertices.size());
  TWOHOP_TRY(query.RunEach(vertices.size(), kPaceOfSketches, [&](size_t i) {
    entries[i] = {score(vertices[i]), view.IdPrefix(vertices[i]), vertices[i]};
    return view.local() ? absl::OkStatus() : query.Yield();
  }));
  std::erase_if(entries, [&](const RankEntry& entry) { return !view.Has(entry.vertex); });
  std::ranges::sort(
      entries, [&](const RankEntry& a, const RankEntry& b) { return RanksBefore(view, a, b); });
  return entries;
}

// A vertex's score is at most the sum of those that it has in the partitions. So one that no
// partition names has at most the sum of their cutoffs.
absl::StatusOr<TopCandidates> CandidatesFromPartitions(Query& query, size_t count) {
  const auto ask = [&] {
    return absl::StatusOr<Excerpt::Leaders>(query.view().excerpt().LeadersOf(count));
  };
  TWOHOP_ASSIGN(Excerpt::Leaders leaders, query.Run(ask));
  std::vector<Vertex>& vertices = leaders.vertices;
  std::ranges::sort(vertices);
  vertices.erase(std::ranges::unique(vertices).begin(), vertices.end());
  TWOHOP_TRY(query.ReserveMemory(vertices.size() * sizeof(RankEntry)));
  TopCandidates merged{.others_at_most = leaders.others_at_most, .incomplete = leaders.incomplete};
  const auto as_heaps_would = [&](Vertex v) {
    const uint64_t degree = query.view().Out(v).size();
    const RegisterSum sum = RegisterSumOf(SetSketch(query, v, Neighbourhood::kB2).ball());
    return DoubledScoreOf(degree, query.graph().store().SketchSize(degree, sum));
  };
  TWOHOP_ASSIGN(merged.entries, BestFirst(query, vertices, as_heaps_would));
  return merged;
}

}  // namespace

absl::StatusOr<TopCandidates> CandidatesFromHeaps(Query& query, size_t count) {
  TopCandidates best;
  if (query.view().local()) {
    const Ranker& ranker = query.graph().ranker();
    best = {.entries = ranker.Best(count), .incomplete = ranker.incomplete()};
  } else {
    TWOHOP_ASSIGN(best, CandidatesFromPartitions(query, count));
  }
  std::vector<RankEntry>& entries = best.entries;
  if (entries.size() > count) entries.resize(count);
  for (RankEntry& entry : entries) entry.score = HighestPlausible(query, entry.score);
  const DoubledScore last = entries.empty() ? 0 : entries.back().score;
  best.others_at_most = std::max(best.others_at_most.value_or(0), last);
  if (entries.size() >= query.view().VertexCount()) best.others_at_most.reset();
  return best;
}

// Deleted vertices leave gaps in the numbers, and a scan must pass those too. They cost far less,
// so the answer depends on them only once a graph has shrunk from a million vertices or more.
absl::StatusOr<bool> IsSmallGraph(Query& query) {
  constexpr uint64_t kMostEntries = 32'768;
  const GraphView& view = query.view();
  return query.Run([&]() -> absl::StatusOr<bool> {
    return view.VertexCount() + 2 * view.EdgeCount() <= kMostEntries &&
           view.VertexLimit() <= 32 * kMostEntries;
  });
}

absl::StatusOr<TopCandidates> EveryVertex(Query& query) {
  const GraphView& view = query.view();
  TWOHOP_ASSIGN(const Vertex limit, ListVertices(query));
  std::vector<Vertex> vertices;
  for (Vertex v = 0; v < limit; ++v) {
    if (view.Has(v)) vertices.push_back(v);
  }
  const auto at_most = [&](Vertex v) {
    return DoubledScoreOf(view.Out(v).size(), BoundsByScan(view, v).most);
  };
  TopCandidates all;
  TWOHOP_ASSIGN(all.entries, BestFirst(query, vertices, at_most));
  return all;
}

absl::StatusOr<TopCandidates> EveryVertexBySearch(Query& query) {
  TopCandidates all{.ties_by_id = false};
  TWOHOP_ASSIGN(const Vertex limit, ListVertices(query));
  TWOHOP_TRY(query.ReserveMemory(limit * sizeof(RankEntry)));
  all.entries.reserve(limit);
  const auto add = [&](size_t i) -> absl::Status {
    const auto v = static_cast<Vertex>(i);
    if (!query.view().Has(v) || query.WasDeleted(v)) return absl::OkStatus();
    const uint64_t degree = query.Ahead(v).size();
    TWOHOP_TRY(query.Charge(degree));
    uint64_t most = 1;
    TWOHOP_TRY(query.ForEachNeighbourWhile(v, Query::kAhead, UINT64_MAX, [&](Vertex x) {
      most += query.Ahead(x).size() + 1;
      return true;
    }));
    TWOHOP_TRY(query.CheckFetched());
    all.entries.push_back({.score = DoubledScoreOf(degree, most), .vertex = v});
    return absl::OkStatus();
  };
  TWOHOP_TRY(query.RunEach(limit, {1024}, add));
  query.WithoutLockIfLong(16 * all.entries.size(), [&] {
    std::ranges::sort(all.entries, std::greater(), &RankEntry::score);
  });
  return all;
}

}  // namespace twohop
