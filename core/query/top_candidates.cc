#include "core/query/top_candidates.h"

#include <algorithm>
#include <cmath>

#include "common/status.h"
#include "core/query/ball_bounds.h"

namespace twohop {
namespace {

RankEntry EntryOf(const Store& store, Vertex v, DoubledScore score) {
  return {score, store.owner(v).dictionary.IdPrefix(store.layout().RowOf(v)), v};
}

void SortBestFirst(const Store& store, std::vector<RankEntry>& entries) {
  std::ranges::sort(
      entries, [&](const RankEntry& a, const RankEntry& b) { return RanksBefore(store, a, b); });
}

// A heap's score comes from the plain sketch. This allows for that being 3.5 standard errors too
// low, for two of a tiny ball's vertices sharing registers, and for pending updates.
DoubledScore HighestPlausible(const Query& query, DoubledScore score) {
  const double highest = (static_cast<double>(score) + 2) *
                         std::exp(3.5 / std::sqrt(query.graph().options().registers));
  return static_cast<DoubledScore>(highest + query.graph().PendingGrowth(highest));
}

}  // namespace

absl::StatusOr<TopCandidates> CandidatesFromHeaps(Query& query, size_t count) {
  const GraphOptions& options = query.graph().options();
  std::vector<RankedVertex> remote;
  for (int partition = 0; partition < options.partitions; ++partition) {
    if (partition == options.partition || !query.has_peers()) continue;
    TWOHOP_ASSIGN(const PeerReply reply, query.Ask(partition, {.h = count}));
    remote.insert(remote.end(), reply.best.begin(), reply.best.end());
  }

  const Store& store = query.store();
  std::vector<RankEntry> entries = query.graph().ranker().Best(count);
  for (const RankedVertex& one : remote) {
    const std::optional<Vertex> v = query.Find(one.id);
    if (v) entries.push_back(EntryOf(store, *v, static_cast<DoubledScore>(2 * one.score)));
  }
  if (!remote.empty()) SortBestFirst(store, entries);
  if (entries.size() > count) entries.resize(count);
  for (RankEntry& entry : entries) entry.score = HighestPlausible(query, entry.score);
  const bool whole_graph = entries.size() >= store.VertexCount();
  return TopCandidates{.entries = std::move(entries),
                       .whole_graph = whole_graph,
                       .incomplete = query.graph().ranker().incomplete()};
}

// Deleted vertices leave gaps in the numbers, and a scan must pass those too. They cost far less,
// so the answer depends on them only once a graph has shrunk from a million vertices or more.
bool IsSmallGraph(const Store& store) {
  constexpr uint64_t kMostEntries = 32'768;
  return store.VertexCount() + 2 * store.EdgeCount() <= kMostEntries &&
         store.VertexLimit() <= 32 * kMostEntries;
}

TopCandidates EveryVertex(const Query& query) {
  const Store& store = query.store();
  TopCandidates all{.whole_graph = true};
  for (Vertex v = 0, limit = static_cast<Vertex>(store.VertexLimit()); v < limit; ++v) {
    if (!store.Has(v) || (store.state(v).unranked && !query.has_peers())) continue;
    const DoubledScore most =
        DoubledScoreOf(store.state(v).out.size(), BoundsByScan(store, v).most);
    all.entries.push_back(EntryOf(store, v, most));
  }
  SortBestFirst(store, all.entries);
  return all;
}

absl::StatusOr<TopCandidates> EveryVertexBySearch(Query& query) {
  const Store& store = query.store();
  TopCandidates all{.whole_graph = true, .ties_by_id = false};
  const auto limit = static_cast<Vertex>(store.VertexLimit());
  TWOHOP_TRY(query.ReserveMemory(limit * sizeof(RankEntry)));
  all.entries.reserve(limit);
  for (Vertex v = 0; v < limit; ++v) {
    if (!store.Has(v) || query.WasDeleted(v)) continue;
    const uint64_t degree = query.Ahead(v).size();
    TWOHOP_TRY(query.Charge(degree));
    uint64_t most = 1;
    TWOHOP_TRY(query.ForEachNeighbourWhile(v, Query::kAhead, [&](Vertex x) {
      most += query.Ahead(x).size() + 1;
      return true;
    }));
    all.entries.push_back({.score = DoubledScoreOf(degree, most), .vertex = v});
  }
  query.WithoutLockIfLong(16 * all.entries.size(), [&] {
    std::ranges::sort(all.entries, std::greater(), &RankEntry::score);
  });
  return all;
}

std::vector<RankedVertex> BestInHeaps(const Query& query, size_t count) {
  std::vector<RankedVertex> best;
  for (const RankEntry& entry : query.graph().ranker().Best(count)) {
    best.push_back({query.store().Id(entry.vertex), ScoreOf(entry.score)});
  }
  return best;
}

}  // namespace twohop
