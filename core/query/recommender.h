#pragma once

#include <string_view>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "core/query/walk.h"
#include "core/traversal/best_vertices.h"

namespace twohop {

// The adjacency entries that a walk reads by default. Those of kAuto are mostly in the cache.
inline uint64_t DefaultBudget(RecommendMethod method) {
  return method == RecommendMethod::kAuto ? 250'000 : 20'000;
}

// Makes the lists of one query. It holds no Vertex, and so serves all of the query's steps.
class Recommender {
 public:
  // Both outlive it.
  Recommender(Query& query, const RecommendOptions& options);

  RecommendAnswer For(const Asker& asker);

  // The best of those that the walk has reached and that may be listed.
  std::vector<BestVertices<>::Entry> Best(const Asker& asker, Walk& walk, double third_damping);
  bool MayList(Vertex x) const;
  // Whether the options say what to list, and not only what to leave out.
  bool chooses() const;

  const RecommendOptions& options() const { return *options_; }
  Dampings& dampings() { return dampings_; }

 private:
  struct Attempt {
    RecommendAnswer answer;
    bool may_reach_more;  // By a wider walk.
  };

  Attempt Try(const Asker& asker, bool wide);
  RecommendAnswer Widened(const Asker& asker, Attempt narrow);
  double ScoreOf(const Asker& asker, const Hop::Reached& x, const Damping& damping) const;

  Query* query_;
  const RecommendOptions* options_;
  absl::flat_hash_set<std::string_view> excluded_;
  absl::flat_hash_set<std::string_view> candidates_;
  Dampings dampings_;
  bool filtered_ = false;  // In the last call of Best.
};

}  // namespace twohop
