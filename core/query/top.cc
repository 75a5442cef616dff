// The most central vertices. The heaps only name the candidates. Each is then given the very score
// that Graph::Scores would give it, best first, until none that is left could enter the ranking.

#include <algorithm>
#include <vector>

#include <absl/strings/str_cat.h>

#include "core/query/ball.h"
#include "core/query/top_candidates.h"
#include "core/traversal/best_vertices.h"
#include "core/traversal/list.h"
#include "core/traversal/loops.h"
#include "core/traversal/parallel_search.h"

namespace twohop {
namespace {

// The detail says whether the score is exact.
using Leaders = BestVertices<bool>;

Ranking RankingOf(Query& query, Leaders& leaders, bool cut_off) {
  Ranking ranking{.exact = true, .candidates_cut_off = cut_off};
  for (Leaders::Entry& leader : leaders.Take()) {
    ranking.vertices.push_back({std::move(leader.id), leader.score});
    ranking.exact = ranking.exact && leader.detail;
  }
  ranking.position = query.position();
  return ranking;
}

// Offers each source with its harmonic centrality, the sum of 1 / distance over the other vertices
// within `max_hops`, and returns those. At two hops this is the score.
std::vector<double> ScoreByDistance(Query& query, std::span<const Vertex> sources,
                                    uint64_t max_hops, Leaders& leaders) {
  std::vector<double> sums(sources.size());
  CountByDistance(query, sources, max_hops, [&](size_t i, uint64_t hops, uint64_t count) {
    sums[i] += static_cast<double>(count) / static_cast<double>(hops);
  });
  for (size_t i = 0; i < sums.size(); ++i) leaders.Offer(sources[i], sums[i], true);
  return sums;
}

// A shared search takes time in proportion to the graph, so a small ball is searched on its own.
// This returns nothing for a large one.
std::optional<SizeAnswer> SizeUnlessLarge(Query& query, const RankEntry& entry) {
  if (query.mode() == Mode::kExact && entry.score > query.view().VertexCount() / kSearchesAtOnce)
    return std::nullopt;
  return SizeOf(query, entry.vertex);
}

void ScoreBatch(Query& query, std::span<const RankEntry> batch, Leaders& leaders) {
  std::vector<std::optional<SizeAnswer>> sizes(batch.size());
  query.Fill(std::span(sizes),
             {.at_once = query.mode() == Mode::kExact ? kSearchesAtOnce : 4 * kSearchesAtOnce},
             [&](size_t i) { return SizeUnlessLarge(query, batch[i]); });
  std::vector<Vertex> large;
  for (const RankEntry& entry : Each(query, batch, Reads::kId)) {
    if (const std::optional<SizeAnswer>& size = sizes[&entry - batch.data()]) {
      leaders.Offer(entry.vertex, ScoreOf(DoubledScoreOf(size->degree, size->size)), size->exact);
    } else {
      large.push_back(entry.vertex);
    }
  }
  ScoreByDistance(query, large, /*max_hops=*/2, leaders);
}

Ranking Rank(Query& query, const TopCandidates& candidates, size_t h) {
  Leaders leaders(query, h);
  // An exact search serves a whole batch at once, and so does a round of calls to the partitions.
  std::vector<RankEntry> batch;
  size_t batch_size = query.mode() == Mode::kExact ? kSearchesAtOnce : h;
  for (const RankEntry& entry : Each(query, candidates.entries, Reads::kId)) {
    if (!leaders.MayKeep(ScoreOf(entry.score))) break;
    if (leaders.WouldKeep(entry.vertex, ScoreOf(entry.score))) batch.push_back(entry);
    if (batch.size() < batch_size) continue;
    ScoreBatch(query, std::exchange(batch, {}), leaders);
    batch_size = kSearchesAtOnce;
  }
  ScoreBatch(query, batch, leaders);
  const std::optional<DoubledScore> others = candidates.others_at_most;
  const bool cut_off = candidates.incomplete || (others && leaders.MayKeep(ScoreOf(*others)));
  return RankingOf(query, leaders, cut_off);
}

// The heaps follow only the sketches' direction, and are needless if reading the whole graph takes
// about a millisecond. Deleted vertices leave gaps in the numbers, and a scan must pass those too.
// They cost far less, so they matter only once a graph has shrunk from a million vertices or more.
bool RanksEveryVertex(Query& query) {
  constexpr uint64_t kMostEntries = 32'768;
  const GraphView& view = query.view();
  return query.paths().against_sketches || query.Step([&] {
    return view.VertexCount() + 2 * view.EdgeCount() <= kMostEntries &&
           view.VertexLimit() <= 32 * kMostEntries;
  });
}

Ranking TopOf(Query& query, size_t h) {
  if (RanksEveryVertex(query)) return Rank(query, EveryVertex(query), h);
  // A few times h are nearly always enough, and are quicker to sort than a large capacity.
  // While the heaps' scores lag, more are needed, so all that the shards' heaps hold may be used.
  const GraphOptions& options = query.graph().options();
  const bool lags = query.view().local() && query.graph().HasPendingUpdates();
  const size_t capacity = static_cast<size_t>(lags ? options.shards : 1) * options.top_capacity;
  for (size_t count = std::min(capacity, lags ? 16 * h + 1000 : 4 * h + 1000);; count = capacity) {
    const TopCandidates candidates = CandidatesFromHeaps(query, count);
    Ranking ranking = Rank(query, candidates, h);
    if (!ranking.candidates_cut_off || candidates.incomplete || count == capacity) return ranking;
  }
}

// The top_capacity vertices with the best 2-hop scores, best first.
TopCandidates MostCentralInTwoHops(Query& query) {
  const size_t capacity = query.graph().options().top_capacity;
  if (!RanksEveryVertex(query)) return CandidatesFromHeaps(query, capacity);
  const Ranking ranking = TopOf(query, capacity);
  return query.Step([&] {
    TopCandidates best;
    for (const RankedVertex& ranked : ranking.vertices) {
      if (const std::optional<Vertex> v = query.Find(ranked.id))
        best.entries.push_back({.vertex = *v});
    }
    return best;
  });
}

// The 2-hop score does not bound harmonic centrality in the whole graph. So a winner from the last
// fifth of the candidates is taken as a sign that more candidates would have mattered.
Ranking TopHarmonicOf(Query& query, size_t h) {
  const TopCandidates best = MostCentralInTwoHops(query);
  std::vector<Vertex> sources(best.entries.size());
  std::ranges::transform(best.entries, sources.begin(), &RankEntry::vertex);
  const bool whole_graph = sources.size() >= query.view().VertexCount();
  Leaders leaders(query, h);
  const std::vector<double> sums = ScoreByDistance(query, sources, UINT64_MAX, leaders);
  const bool late_winner = std::ranges::any_of(std::span(sums).subspan(sums.size() * 4 / 5),
                                               [&](double sum) { return leaders.MayKeep(sum); });
  return RankingOf(query, leaders, !whole_graph && (best.incomplete || late_winner));
}

absl::StatusOr<Ranking> RunRanking(const Graph& graph, size_t h, const QueryOptions& options,
                                   Ranking (*rank)(Query&, size_t)) {
  if (options.max_degree || !options.through.empty() || options.edges_since)
    return absl::InvalidArgumentError("max_degree, through and edges_since are not for a ranking");
  TWOHOP_TRY(CheckChoosesNoMembers(options));
  if (const int capacity = graph.options().top_capacity; h == 0 || std::cmp_greater(h, capacity)) {
    return absl::InvalidArgumentError(
        absl::StrCat("h must be from 1 to the top capacity, ", capacity, ", not ", h));
  }
  return Query::Run<Ranking>(graph, ForScores(options),
                             [&](Query& query) { return rank(query, h); });
}

}  // namespace

absl::StatusOr<Ranking> Graph::Top(size_t h, const QueryOptions& options) const {
  return RunRanking(*this, h, options, TopOf);
}

absl::StatusOr<Ranking> Graph::TopHarmonic(size_t h, const QueryOptions& options) const {
  return RunRanking(*this, h, BySearch(options), TopHarmonicOf);
}

}  // namespace twohop
