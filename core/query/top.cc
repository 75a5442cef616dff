#include <algorithm>
#include <vector>

#include "common/status.h"
#include "core/query/answering.h"
#include "core/query/harmonic.h"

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
  const Engine& engine = query.engine();
  const SizeEstimator& estimator = query.store().estimator();
  const double best_case = estimator.WithInterval(candidate).upper;
  return best_case + engine.Unheard(2 * best_case) / 2 >=
         estimator.WithInterval(rival).lower * (1 - engine.DoubtedShare());
}

bool AreAllThatFit(const Query& query, size_t candidates) {
  const size_t capacity = query.engine().options().top_capacity;
  return candidates == capacity && query.store().VertexCount() > capacity;
}

}  // namespace

std::vector<RankedVertex> BestInHeaps(const Query& query, size_t count) {
  std::vector<Scored> members;
  for (const auto& shard : query.engine().shards()) {
    members.insert(members.end(), shard->heap().members().begin(), shard->heap().members().end());
  }
  const auto end = members.begin() + static_cast<ptrdiff_t>(std::min(count, members.size()));
  std::ranges::partial_sort(members, end, [&](const Scored& a, const Scored& b) {
    return RanksBefore(query.store(), a, b);
  });
  std::vector<RankedVertex> best;
  for (const Scored& one : std::span(members.begin(), end)) {
    best.push_back({query.store().Id(one.vertex), ScoreOf(one.points)});
  }
  return best;
}

absl::StatusOr<Ranking> TopBySketch(Query& query, size_t h) {
  std::vector<RankedVertex> best = BestInHeaps(query, h);
  const GraphOptions& options = query.engine().options();
  for (int partition = 0; partition < options.partitions; ++partition) {
    if (partition == options.partition || query.engine().peers() == nullptr) continue;
    TWOHOP_ASSIGN(const Share share, query.Ask(partition, {.h = h}));
    best.insert(best.end(), share.best.begin(), share.best.end());
    KeepBest(best, h);
  }
  return Ranking{query.position(), std::move(best)};
}

absl::StatusOr<Ranking> TopRescored(Query& query, size_t h) {
  TWOHOP_ASSIGN(Ranking candidates, TopBySketch(query, query.engine().options().top_capacity));
  if (h < candidates.vertices.size()) {
    const double rival = candidates.vertices[h - 1].score;
    std::erase_if(candidates.vertices,
                  [&](const RankedVertex& one) { return !MayRival(query, one.score, rival); });
  }
  Ranking ranking{.exact = true,
                  .candidates_cut_off = AreAllThatFit(query, candidates.vertices.size())};
  for (RankedVertex& candidate : candidates.vertices) {
    TWOHOP_TRY(query.Pause());
    TWOHOP_ASSIGN(const std::optional<ScoreAnswer> exact, AnswerScore(query, candidate.id));
    if (exact) ranking.vertices.push_back({std::move(candidate.id), exact->score});
  }
  KeepBest(ranking.vertices, h);
  ranking.position = query.position();
  return ranking;
}

// Two hops say nothing certain of the rest of the graph. A winner from the last fifth of the
// candidates is taken as a sign that more of them would have mattered.
absl::StatusOr<Ranking> TopByHarmonic(Query& query, size_t h) {
  TWOHOP_ASSIGN(Ranking ranking, TopBySketch(query, query.engine().options().top_capacity));
  std::vector<RankedVertex>& candidates = ranking.vertices;
  const bool full = AreAllThatFit(query, candidates.size());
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

}  // namespace twohop
