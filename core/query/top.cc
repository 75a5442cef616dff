// The most central vertices. The heaps only name the candidates. Each is then given the very score
// that Graph::Scores would give it, best first, until none that is left could enter the ranking.

#include <algorithm>
#include <vector>

#include <absl/strings/str_cat.h>

#include "common/status.h"
#include "core/query/ball.h"
#include "core/query/best_vertices.h"
#include "core/query/harmonic.h"
#include "core/query/long_search.h"
#include "core/query/top_candidates.h"

namespace twohop {
namespace {

// The detail says whether the score is exact.
using Leaders = BestVertices<bool>;

Ranking RankingOf(Query& query, Leaders& leaders, bool cut_off) {
  Ranking ranking{.exact = true, .candidates_cut_off = cut_off};
  for (Leaders::Entry& leader : leaders.Take(query)) {
    ranking.vertices.push_back({std::move(leader.id), leader.score});
    ranking.exact = ranking.exact && leader.detail;
  }
  ranking.position = query.position();
  return ranking;
}

absl::Status ScoreBySketch(Query& query, std::span<const RankEntry> batch, Leaders& leaders) {
  return query.RunEach(batch.size(), {kSearchesAtOnce * 4}, [&](size_t i) -> absl::Status {
    TWOHOP_TRY(query.Yield());
    const Ball ball(query, batch[i].vertex);
    TWOHOP_TRY(query.CheckFetched());
    leaders.Offer(ball.vertex(), ScoreOf(DoubledScoreOf(ball.degree(), ball.size().value)),
                  ball.size().exact());
    return absl::OkStatus();
  });
}

// A shared search takes time in proportion to the graph, so a small ball is searched on its own.
absl::Status ScoreBySearch(Query& query, std::span<const RankEntry> batch, Leaders& leaders) {
  std::vector<Vertex> large;
  const auto score_if_small = [&](size_t i) -> absl::Status {
    const Vertex v = batch[i].vertex;
    if (batch[i].score > query.view().VertexCount() / kSearchesAtOnce) {
      TWOHOP_TRY(query.CheckFetched());
      large.push_back(v);
      return absl::OkStatus();
    }
    TWOHOP_ASSIGN(const SearchResult found, Search(query, {&v, 1}, query.ScratchSet(0)));
    TWOHOP_TRY(query.CheckFetched());
    leaders.Offer(v, ScoreOf(DoubledScoreOf(found.neighbours, found.size)), true);
    return absl::OkStatus();
  };
  TWOHOP_TRY(query.RunEach(batch.size(), {kSearchesAtOnce}, score_if_small));
  TWOHOP_ASSIGN(const std::vector<double> scores, HarmonicCentralities(query, large, 2));
  for (size_t i = 0; i < scores.size(); ++i) leaders.Offer(large[i], scores[i], true);
  return absl::OkStatus();
}

absl::StatusOr<Ranking> Rank(Query& query, const TopCandidates& candidates, size_t h) {
  const bool exact = query.mode() == Mode::kExact;
  Leaders leaders(query, h);
  const auto may_enter = [&](const RankEntry& entry) {
    return candidates.ties_by_id && !query.WasDeleted(entry.vertex)
               ? leaders.WouldKeep(entry.vertex, ScoreOf(entry.score))
               : leaders.MayKeep(ScoreOf(entry.score));
  };
  // An exact search serves a whole batch at once, and so does a round of calls to the partitions.
  std::span<const RankEntry> rest = candidates.entries;
  for (size_t size = exact ? kSearchesAtOnce : h; !rest.empty(); size = kSearchesAtOnce) {
    const std::span<const RankEntry> next = rest.first(std::min(size, rest.size()));
    const std::span<const RankEntry> batch(next.begin(), std::ranges::find_if_not(next, may_enter));
    if (batch.empty()) break;
    TWOHOP_TRY(exact ? ScoreBySearch(query, batch, leaders) : ScoreBySketch(query, batch, leaders));
    rest = rest.subspan(batch.size());
  }
  const std::optional<DoubledScore> others = candidates.others_at_most;
  const bool cut_off = candidates.incomplete || (others && leaders.MayKeep(ScoreOf(*others)));
  return RankingOf(query, leaders, cut_off);
}

absl::Status CheckTop(const GraphOptions& graph, size_t h, const QueryOptions& options) {
  if (options.max_degree) return absl::InvalidArgumentError("max_degree is not for a ranking");
  TWOHOP_TRY(CheckQueryOptions(graph, options));
  if (h > 0 && std::cmp_less_equal(h, graph.top_capacity)) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("h must be from 1 to the top capacity, ", graph.top_capacity, ", not ", h));
}

absl::StatusOr<Ranking> TopOf(Query& query, size_t h) {
  const size_t capacity = query.graph().options().top_capacity;
  TWOHOP_ASSIGN(const bool small, IsSmallGraph(query));
  if (query.against_sketches() || small) {
    TWOHOP_ASSIGN(const TopCandidates all,
                  query.against_sketches() ? EveryVertexBySearch(query) : EveryVertex(query));
    return Rank(query, all, h);
  }
  // A few times h are nearly always enough, and are quicker to sort than a large capacity.
  for (size_t count = std::min(capacity, 4 * h + 1000);; count = capacity) {
    TWOHOP_ASSIGN(const TopCandidates candidates, CandidatesFromHeaps(query, count));
    TWOHOP_ASSIGN(Ranking ranking, Rank(query, candidates, h));
    if (!ranking.candidates_cut_off || candidates.incomplete || count == capacity) return ranking;
  }
}

// The top_capacity vertices with the best 2-hop scores, best first.
absl::StatusOr<TopCandidates> MostCentralInTwoHops(Query& query) {
  const size_t capacity = query.graph().options().top_capacity;
  TWOHOP_ASSIGN(const bool small, IsSmallGraph(query));
  if (!query.against_sketches() && !small) return CandidatesFromHeaps(query, capacity);
  TWOHOP_ASSIGN(const Ranking ranking, TopOf(query, capacity));
  return query.Run([&]() -> absl::StatusOr<TopCandidates> {
    TopCandidates best;
    for (const RankedVertex& ranked : ranking.vertices) {
      if (const std::optional<Vertex> v = query.Find(ranked.id))
        best.entries.push_back({.vertex = *v});
    }
    return best;
  });
}

}  // namespace

absl::StatusOr<Ranking> Graph::Top(size_t h, const QueryOptions& options) const {
  TWOHOP_TRY(CheckTop(this->options(), h, options));
  const QueryOptions for_scores = ForScores(options);
  Query query(*this, for_scores);
  return TopOf(query, h);
}

// The 2-hop score does not bound harmonic centrality in the whole graph. So a winner from the last
// fifth of the candidates is taken as a sign that more candidates would have mattered.
absl::StatusOr<Ranking> Graph::TopHarmonic(size_t h, const QueryOptions& options) const {
  const QueryOptions by_search = BySearch(ForScores(options));
  TWOHOP_TRY(CheckTop(this->options(), h, by_search));
  Query query(*this, by_search);
  TWOHOP_ASSIGN(const TopCandidates best, MostCentralInTwoHops(query));
  std::vector<Vertex> sources(best.entries.size());
  std::ranges::transform(best.entries, sources.begin(), &RankEntry::vertex);
  const bool whole_graph = sources.size() >= query.view().VertexCount();
  TWOHOP_ASSIGN(const std::vector<double> sums, HarmonicCentralities(query, sources));

  Leaders leaders(query, h);
  for (size_t i = 0; i < sums.size(); ++i) leaders.Offer(sources[i], sums[i], true);
  return RankingOf(
      query, leaders,
      !whole_graph && (best.incomplete ||
                       (!sums.empty() && leaders.MayKeep(std::ranges::max(
                                             std::span(sums).subspan(sums.size() * 4 / 5))))));
}

}  // namespace twohop
