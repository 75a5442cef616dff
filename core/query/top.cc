// The most central vertices. The heaps only name the candidates. Each is then given the very score
// that Graph::Scores would give it, best first, until none that is left could enter the ranking.

#include <algorithm>
#include <set>
#include <vector>

#include <absl/strings/str_cat.h>

#include "common/status.h"
#include "core/query/ball.h"
#include "core/query/harmonic.h"
#include "core/query/top_candidates.h"

namespace twohop {
namespace {

// The best h of the vertices that have been scored so far.
class Leaders {
 public:
  explicit Leaders(size_t h) : h_(h) {}

  // The score of the h-th best, or 0 while there are fewer.
  double last_score() const { return leaders_.size() < h_ ? 0 : leaders_.rbegin()->score; }

  // Whether a vertex with this score would be one of them.
  bool HasRoomFor(const Store& store, Vertex v, double score) const {
    if (leaders_.size() < h_) return true;
    const Leader& last = *leaders_.rbegin();
    return score != last.score ? score > last.score : store.Id(v) < last.id;
  }

  void Offer(const Store& store, Vertex v, double score, bool exact) {
    if (!HasRoomFor(store, v, score)) return;
    leaders_.insert({score, store.Id(v), exact});
    if (leaders_.size() > h_) leaders_.erase(std::prev(leaders_.end()));
  }

  Ranking AsRanking(const Query& query, bool cut_off) const {
    Ranking ranking{.position = query.position(), .exact = true, .candidates_cut_off = cut_off};
    for (const Leader& leader : leaders_) {
      ranking.vertices.push_back({leader.id, leader.score});
      ranking.exact = ranking.exact && leader.exact;
    }
    return ranking;
  }

 private:
  struct Leader {
    bool operator<(const Leader& other) const {
      return score != other.score ? score > other.score : id < other.id;
    }

    double score;
    std::string id;
    bool exact;
  };

  size_t h_;
  std::set<Leader> leaders_;
};

absl::Status Score(Query& query, std::span<const Vertex> vertices, Leaders& leaders) {
  const Store& store = query.store();
  TWOHOP_TRY(query.FetchRemoteBalls(vertices));
  std::vector<Vertex> to_search;
  for (const Vertex v : vertices) {
    TWOHOP_TRY(query.Yield());
    if (query.WasDeleted(v)) continue;
    // A large hub's score is seldom exact without a search, so exact mode does not try.
    const bool exact = query.mode() == Mode::kExact;
    if (!exact || store.state(v).out.size() <= ShardStore::kLargeHubDegree) {
      if (const Ball ball(query, v); !exact || ball.size().exact()) {
        if (exact) TWOHOP_TRY(query.Charge(ball.entries_read()));
        leaders.Offer(store, v, ScoreOf(DoubledScoreOf(ball.degree(), ball.size().value)),
                      ball.size().exact());
        continue;
      }
    }
    to_search.push_back(v);
  }
  TWOHOP_ASSIGN(const std::vector<double> scores, HarmonicCentralities(query, to_search, 2));
  for (size_t i = 0; i < scores.size(); ++i) {
    if (!query.WasDeleted(to_search[i])) leaders.Offer(store, to_search[i], scores[i], true);
  }
  return absl::OkStatus();
}

absl::StatusOr<Ranking> Rank(Query& query, const TopCandidates& candidates, size_t h) {
  Leaders leaders(h);
  std::span<const RankEntry> rest = candidates.entries;
  const auto next_may_enter = [&] {
    while (!rest.empty() && query.WasDeleted(rest.front().vertex)) rest = rest.subspan(1);
    return !rest.empty() &&
           leaders.HasRoomFor(query.store(), rest.front().vertex, ScoreOf(rest.front().score));
  };
  // An exact search serves a whole batch at once, and so does a call to another partition.
  for (size_t size = query.mode() == Mode::kExact ? kSearchesAtOnce : h; next_may_enter();
       size = kSearchesAtOnce) {
    std::vector<Vertex> batch;
    for (; batch.size() < size && next_may_enter(); rest = rest.subspan(1)) {
      batch.push_back(rest.front().vertex);
    }
    TWOHOP_TRY(Score(query, batch, leaders));
  }
  // Every vertex that is no candidate has at most the last candidate's plausible score.
  const bool cut_off =
      !candidates.whole_graph && (candidates.entries.empty() ||
                                  ScoreOf(candidates.entries.back().score) >= leaders.last_score());
  return leaders.AsRanking(query, cut_off);
}

absl::Status CheckH(size_t h, size_t capacity) {
  if (h > 0 && h <= capacity) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("h must be from 1 to the top capacity, ", capacity, ", not ", h));
}

absl::StatusOr<Ranking> TopOf(Query& query, size_t h) {
  const size_t capacity = query.graph().options().top_capacity;
  TWOHOP_TRY(CheckH(h, capacity));
  if (IsSmallGraph(query.store())) {
    // No candidates are needed from the peers, but a missing one should fail a ranking of any size.
    if (query.has_peers()) TWOHOP_TRY(CandidatesFromHeaps(query, 1).status());
    return Rank(query, EveryVertex(query), h);
  }
  // A few times h are nearly always enough, and are quicker to sort than a large capacity.
  for (size_t count = std::min(capacity, 4 * h + 1000);; count = capacity) {
    TWOHOP_ASSIGN(const TopCandidates candidates, CandidatesFromHeaps(query, count));
    TWOHOP_ASSIGN(Ranking ranking, Rank(query, candidates, h));
    if (!ranking.candidates_cut_off || count == capacity) return ranking;
  }
}

}  // namespace

absl::StatusOr<Ranking> Graph::Top(size_t h, const QueryOptions& options) const {
  const QueryOptions for_scores = ForScores(options);
  Query query(*this, for_scores);
  return TopOf(query, h);
}

absl::StatusOr<Ranking> OwnTop(const Graph& graph, size_t h) {
  const QueryOptions options;
  Query query(graph, options, /*use_peers=*/false);
  return TopOf(query, h);
}

// The 2-hop score does not bound harmonic centrality in the whole graph. So a winner from the last
// fifth of the candidates is taken as a sign that more candidates would have mattered.
absl::StatusOr<Ranking> Graph::TopHarmonic(size_t h, const QueryOptions& options) const {
  const size_t capacity = engine_->options().top_capacity;
  TWOHOP_TRY(CheckH(h, capacity));
  Query query(*this, options);
  TWOHOP_ASSIGN(const TopCandidates candidates, CandidatesFromHeaps(query, capacity));
  std::vector<Vertex> sources(candidates.entries.size());
  std::ranges::transform(candidates.entries, sources.begin(), &RankEntry::vertex);
  TWOHOP_ASSIGN(const std::vector<double> sums, HarmonicCentralities(query, sources));

  Leaders leaders(h);
  for (size_t i = 0; i < sums.size(); ++i) {
    if (!query.WasDeleted(sources[i])) leaders.Offer(query.store(), sources[i], sums[i], true);
  }
  Ranking ranking = leaders.AsRanking(query, false);
  ranking.candidates_cut_off = !candidates.whole_graph && !ranking.vertices.empty() &&
                               std::ranges::max(std::span(sums).subspan(sums.size() * 4 / 5)) >=
                                   ranking.vertices.back().score;
  return ranking;
}

}  // namespace twohop
