// The vertices that a vertex is most likely to be joined to next, by a budgeted walk from it.

#include <algorithm>
#include <cmath>

#include "core/traversal/answer_each.h"
#include "core/traversal/best_vertices.h"
#include "core/traversal/loops.h"
#include "core/traversal/walk.h"

namespace twohop {
namespace {

// Walks from one vertex, and scores what it reaches.
class Recommender {
 public:
  Recommender(Query& query, Vertex v, const RecommendOptions& options)
      : query_(&query),
        v_(v),
        options_(&options),
        walk_(query, v, options.budget, Walk::Overflow::kSample) {}

  RecommendAnswer Answer() {
    const bool has_neighbours = query_->Ahead(v_).size() > 0;
    const RecommendMethod method = options_->method;
    method == RecommendMethod::kAuto || method == RecommendMethod::kThreeHop ? WalkThreeHops()
                                                                             : WalkTwoHops();
    RecommendAnswer answer{.known = true, .vertices = Best(), .complete = walk_.complete()};
    // A directed graph of users and items has no path v→a→x, so it is safe to fall back on those.
    if (answer.vertices.empty() && method == RecommendMethod::kAuto && !onward_ &&
        query_->directed()) {
      onward_ = true;
      answer.vertices = Best();
    }
    if (answer.vertices.empty()) {
      answer.why_empty = WhyEmptyGiven(has_neighbours, filtered_ || walk_.filtered());
    }
    return answer;
  }

 private:
  void WalkTwoHops() {
    Walk::WeightOf weight_of = [](uint64_t /*onward*/, uint64_t /*all*/) { return 1.0; };
    if (options_->method == RecommendMethod::kResourceAllocation) {
      weight_of = [](uint64_t /*onward*/, uint64_t all) { return 1 / static_cast<double>(all); };
    } else if (options_->method == RecommendMethod::kAdamicAdar) {
      // A neighbour with one edge leads only back to v, so its weight does not matter.
      weight_of = [](uint64_t /*onward*/, uint64_t all) {
        return 1 / std::log(static_cast<double>(std::max<uint64_t>(all, 2)));
      };
    }
    onward_ = true;
    walk_.FirstHop(2);
    walk_.SecondHop(Walk::kOnward, weight_of, 1);
  }

  // Each hop reads at least as much as the one before, so none takes more than an equal part of
  // what is left. A walk that fits the budget as a whole is then complete.
  void WalkThreeHops() {
    const bool is_auto = options_->method == RecommendMethod::kAuto;
    walk_.FirstHop(3);
    if (is_auto && query_->directed()) walk_.SecondHop(Walk::kOnward, Walk::EqualShare, 3);
    walk_.SecondHop(walk_.alongside(), Walk::EqualShare, 2);
    // A graph of users and items has no triangles, and its paths of two hops lead to other users.
    onward_ = is_auto && IsInATriangle();
    walk_.ThirdHop();
  }

  bool IsInATriangle() const {
    // NOLINTNEXTLINE(readability-use-anyofallof): Each is only for a loop.
    for (const Walk::Reached& x : Each(*query_, walk_.reached(), Reads::kNothing)) {
      if (x.weight[Walk::kOnward] > 0 && query_->Ahead(v_).Contains(x.vertex)) return true;
    }
    return false;
  }

  double ScoreFor(const Walk::Reached& x) const {
    const double score = (onward_ ? x.weight[Walk::kOnward] : 0) + x.weight[Walk::kThird];
    if (options_->method != RecommendMethod::kJaccard) return score;
    const double degrees =
        static_cast<double>(query_->Ahead(v_).size()) + query_->Behind(x.vertex).size();
    return score / std::max(degrees - score, score);
  }

  std::vector<Recommendation> Best() {
    BestVertices<const Walk::Reached*> best(*query_, options_->n);
    for (const Walk::Reached& x : Each(*query_, walk_.reached(), Reads::kNothing)) {
      const double score = ScoreFor(x);
      if (score == 0 || !best.MayKeep(score)) continue;
      if (x.vertex == v_ || query_->Ahead(v_).Contains(x.vertex)) continue;
      if (query_->MayList(x.vertex)) {
        best.Offer(x.vertex, score, &x);
      } else {
        filtered_ = true;
      }
    }
    std::vector<Recommendation> results;
    for (auto& entry : Each(*query_, best.Take()))
      results.push_back({std::move(entry.id), entry.score, ViaOf(*entry.detail)});
    return results;
  }

  // The shares are compared in single precision, so that rounding in their sums breaks no tie.
  std::vector<std::string> ViaOf(const Walk::Reached& x) {
    constexpr size_t kMostVia = 3;
    BestVertices best(*query_, kMostVia);
    for (const auto& [a, share] : walk_.Via(x, onward_)) best.Offer(a, static_cast<float>(share));
    std::vector<std::string> ids;
    for (auto& entry : best.Take()) ids.push_back(std::move(entry.id));
    return ids;
  }

  Query* query_;
  Vertex v_;
  const RecommendOptions* options_;
  Walk walk_;
  bool onward_ = false;  // Paths of two hops count towards the score.
  bool filtered_ = false;
};

absl::Status CheckRecommend(const RecommendOptions& options) {
  if (options.n == 0) return absl::InvalidArgumentError("n must be at least 1");
  if (options.method > RecommendMethod::kThreeHop) {
    return absl::InvalidArgumentError("method is not one of RecommendMethod's");
  }
  // A walk numbers its steps in 32 bits.
  if (options.budget >= 3 && options.budget < UINT32_MAX) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("budget must be from 3 to ", UINT32_MAX - 1, ", not ", options.budget));
}

}  // namespace

absl::StatusOr<RecommendAnswers> Graph::Recommend(std::span<const std::string_view> ids,
                                                  const RecommendOptions& recommend,
                                                  const QueryOptions& options) const {
  TWOHOP_TRY(CheckRecommend(recommend));
  const auto answer = [&](Query& query, std::optional<Vertex> v) {
    return v ? Recommender(query, *v, recommend).Answer() : RecommendAnswer();
  };
  return AnswerEach<RecommendAnswers>(*this, ids, "vertex", BySearch(options), answer);
}

}  // namespace twohop
