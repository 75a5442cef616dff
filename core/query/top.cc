#include "core/query/top.h"

#include <algorithm>
#include <vector>

#include <absl/strings/str_cat.h>

#include "common/status.h"
#include "core/query/harmonic.h"
#include "core/query/size.h"

namespace twohop {
namespace {

// Leaves the best `count`, in order.
void KeepBest(std::vector<RankedVertex>& vertices, size_t count) {
  std::ranges::sort(vertices, [](const RankedVertex& a, const RankedVertex& b) {
    return a.score != b.score ? a.score > b.score : a.id < b.id;
  });
  if (count < vertices.size()) vertices.resize(count);
}

// Whether `candidate` may truly be as central as `rival`, for all that their sketches tell.
bool MayRival(const Query& query, double candidate, double rival) {
  const SizeEstimator& estimator = query.store().estimator();
  const double best_case = estimator.WithInterval(candidate).upper;
  return best_case + query.graph().PendingGrowth(2 * best_case) / 2 >=
         estimator.WithInterval(rival).lower * (1 - query.graph().StaleShare());
}

bool FillTheCapacity(const Query& query, size_t candidates) {
  const size_t capacity = query.graph().options().top_capacity;
  return candidates == capacity && query.store().VertexCount() > capacity;
}

absl::StatusOr<Ranking> TopBySketch(Query& query, size_t h) {
  std::vector<RankedVertex> best = BestInHeaps(query, h);
  const GraphOptions& options = query.graph().options();
  for (int partition = 0; partition < options.partitions; ++partition) {
    if (partition == options.partition || query.graph().peers() == nullptr) continue;
    TWOHOP_ASSIGN(const PeerReply reply, query.Ask(partition, {.h = h}));
    best.insert(best.end(), reply.best.begin(), reply.best.end());
    KeepBest(best, h);
  }
  return Ranking{query.position(), std::move(best)};
}

// Rescores, by search, every candidate whose interval reaches that of the h-th best.
absl::StatusOr<Ranking> TopRescored(Query& query, size_t h) {
  TWOHOP_ASSIGN(Ranking candidates, TopBySketch(query, query.graph().options().top_capacity));
  if (h < candidates.vertices.size()) {
    const double rival = candidates.vertices[h - 1].score;
    std::erase_if(candidates.vertices,
                  [&](const RankedVertex& one) { return !MayRival(query, one.score, rival); });
  }
  Ranking ranking{.exact = true,
                  .candidates_cut_off = FillTheCapacity(query, candidates.vertices.size())};
  for (RankedVertex& candidate : candidates.vertices) {
    TWOHOP_TRY(query.Yield());
    TWOHOP_ASSIGN(const std::optional<ScoreAnswer> exact, AnswerScore(query, candidate.id));
    if (exact) ranking.vertices.push_back({std::move(candidate.id), exact->score});
  }
  KeepBest(ranking.vertices, h);
  ranking.position = query.position();
  return ranking;
}

// Rescores every candidate by its harmonic centrality in the whole graph. The 2-hop score does not
// bound that, so a winner from the last fifth of the candidates is taken as a sign that more
// candidates would have mattered.
absl::StatusOr<Ranking> TopByHarmonic(Query& query, size_t h) {
  TWOHOP_ASSIGN(Ranking ranking, TopBySketch(query, query.graph().options().top_capacity));
  std::vector<RankedVertex>& candidates = ranking.vertices;
  const bool full = FillTheCapacity(query, candidates.size());
  std::erase_if(candidates, [&](const RankedVertex& one) { return !query.store().Find(one.id); });
  std::vector<Vertex> sources;
  sources.reserve(candidates.size());
  for (const RankedVertex& candidate : candidates)
    sources.push_back(*query.store().Find(candidate.id));

  TWOHOP_ASSIGN(const std::vector<double> sums, HarmonicCentralities(query, sources));
  for (size_t i = 0; i < sums.size(); ++i) candidates[i].score = sums[i];
  std::erase_if(candidates, [&](const RankedVertex& one) { return !query.store().Find(one.id); });
  KeepBest(candidates, h);
  ranking.candidates_cut_off =
      full && !candidates.empty() &&
      std::ranges::max(std::span(sums).subspan(sums.size() * 4 / 5)) >= candidates.back().score;
  ranking.exact = true;
  ranking.position = query.position();
  return ranking;
}

absl::Status CheckH(size_t h, size_t capacity) {
  if (h > 0 && h <= capacity) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("h must be from 1 to the top capacity, ", capacity, ", not ", h));
}

}  // namespace

std::vector<RankedVertex> BestInHeaps(const Query& query, size_t count) {
  std::vector<RankedVertex> best;
  for (const RankEntry& entry : query.graph().ranker().Best(count)) {
    best.push_back({query.store().Id(entry.vertex), ScoreOf(entry.score)});
  }
  return best;
}

absl::StatusOr<Ranking> Graph::Top(size_t h, const QueryOptions& options) const {
  TWOHOP_TRY(CheckH(h, engine_->options().top_capacity));
  const QueryOptions for_scores = ForScores(options);
  Query query(*this, for_scores);
  return options.mode == Mode::kExact ? TopRescored(query, h) : TopBySketch(query, h);
}

absl::StatusOr<Ranking> Graph::TopHarmonic(size_t h, const QueryOptions& options) const {
  TWOHOP_TRY(CheckH(h, engine_->options().top_capacity));
  Query query(*this, options);
  return TopByHarmonic(query, h);
}

}  // namespace twohop
