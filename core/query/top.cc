#include <algorithm>
#include <vector>

#include "core/query/answering.h"

namespace twohop {
namespace {

// Leaves the best `count`, in order.
void KeepBest(const Store& store, std::vector<Scored>& scored, size_t count) {
  const auto before = [&](const Scored& a, const Scored& b) { return RanksBefore(store, a, b); };
  if (count < scored.size()) {
    std::ranges::nth_element(scored, scored.begin() + static_cast<ptrdiff_t>(count), before);
    scored.resize(count);
  }
  std::ranges::sort(scored, before);
}

std::vector<Scored> BestInHeaps(const Query& query, size_t count) {
  std::vector<Scored> best;
  for (const auto& shard : query.engine().shards()) {
    best.insert(best.end(), shard->heap().members().begin(), shard->heap().members().end());
  }
  KeepBest(query.store(), best, count);
  return best;
}

Ranking ToRanking(const Query& query, const std::vector<Scored>& best) {
  Ranking ranking{.position = query.position()};
  ranking.vertices.reserve(best.size());
  for (const Scored& scored : best) {
    ranking.vertices.push_back(
        {query.store().Id(scored.vertex), static_cast<double>(scored.points) / 2});
  }
  return ranking;
}

// Whether `candidate` may truly be as central as `rival`, for all that their sketches tell.
bool MayRival(const Query& query, const Scored& candidate, const Scored& rival) {
  const SizeEstimator& estimator = query.store().estimator();
  const double best_case = estimator.WithInterval(static_cast<double>(candidate.points)).upper;
  return best_case + query.engine().Unheard(best_case) >=
         estimator.WithInterval(static_cast<double>(rival.points)).lower;
}

}  // namespace

Ranking TopBySketch(Query& query, size_t h) { return ToRanking(query, BestInHeaps(query, h)); }

absl::StatusOr<Ranking> TopRescored(Query& query, size_t h) {
  const size_t capacity = query.engine().options().top_capacity;
  std::vector<Scored> candidates = BestInHeaps(query, capacity);
  if (h < candidates.size()) {
    const Scored rival = candidates[h - 1];
    std::erase_if(candidates, [&](const Scored& one) { return !MayRival(query, one, rival); });
  }
  const bool cut_off = candidates.size() == capacity && query.store().VertexCount() > capacity;

  const uint64_t erasures = query.store().erasures();
  for (Scored& candidate : candidates) {
    if (absl::Status status = query.Pause(); !status.ok()) return status;
    if (auto search = query.ShouldSearch({candidate.vertex}); !search.ok()) return search.status();
    candidate.points = PointsOf(query.store().node(candidate.vertex).out.size(),
                                query.Search(candidate.vertex).size());
  }
  std::erase_if(candidates,
                [&](const Scored& one) { return query.store().ErasedSince(one.vertex, erasures); });
  KeepBest(query.store(), candidates, h);

  Ranking ranking = ToRanking(query, candidates);
  ranking.exact = true;
  ranking.candidates_cut_off = cut_off;
  return ranking;
}

}  // namespace twohop
