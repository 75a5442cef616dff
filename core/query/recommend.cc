// The vertices that a vertex is most likely to be joined to next, by a budgeted walk from it.

#include <algorithm>
#include <cmath>

#include "core/query/answer_each.h"
#include "core/query/best_vertices.h"
#include "core/query/walk.h"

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

  absl::StatusOr<RecommendAnswer> Answer() {
    const bool has_neighbours = query_->Ahead(v_).size() > 0;
    const RecommendMethod method = options_->method;
    third_ = method == RecommendMethod::kAuto || method == RecommendMethod::kThreeHop;
    TWOHOP_TRY(third_ ? WalkThreeHops() : WalkTwoHops());
    TWOHOP_TRY(query_->CheckFetched());
    RecommendAnswer answer{.known = true, .complete = walk_.complete()};
    TWOHOP_ASSIGN(answer.vertices, Best());
    // A directed graph of users and items has no path v→a→x, so it is safe to fall back on those.
    if (answer.vertices.empty() && method == RecommendMethod::kAuto && !onward_ &&
        query_->view().directed()) {
      onward_ = true;
      TWOHOP_ASSIGN(answer.vertices, Best());
    }
    if (answer.vertices.empty()) {
      answer.why_empty = WhyEmptyGiven(has_neighbours, filtered_ || walk_.skipped_a_hub());
    }
    return answer;
  }

 private:
  absl::Status WalkTwoHops() {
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
    TWOHOP_TRY(walk_.FirstHop(2));
    return walk_.SecondHop(Walk::kOnward, weight_of, 1);
  }

  // Each hop reads at least as much as the one before, so none takes more than an equal part of
  // what is left. A walk that fits the budget as a whole is then complete.
  absl::Status WalkThreeHops() {
    const bool is_auto = options_->method == RecommendMethod::kAuto;
    TWOHOP_TRY(walk_.FirstHop(3));
    if (is_auto && query_->view().directed()) {
      TWOHOP_TRY(walk_.SecondHop(Walk::kOnward, Walk::EqualShare, 3));
    }
    TWOHOP_TRY(walk_.SecondHop(walk_.alongside(), Walk::EqualShare, 2));
    // A graph of users and items has no triangles, and its paths of two hops lead to other users.
    for (size_t i = 0; is_auto && !onward_ && i < walk_.reached().size(); ++i) {
      TWOHOP_TRY(query_->YieldAfter(1));
      const Walk::Reached& x = walk_.reached()[i];
      onward_ = x.weight[Walk::kOnward] > 0 && query_->Ahead(v_).Contains(x.vertex);
    }
    return walk_.ThirdHop();
  }

  double ScoreFor(const Walk::Reached& x) const {
    const double score = (onward_ ? x.weight[Walk::kOnward] : 0) + x.weight[Walk::kThird];
    if (options_->method != RecommendMethod::kJaccard) return score;
    const double degrees =
        static_cast<double>(query_->Ahead(v_).size()) + query_->Behind(x.vertex).size();
    return score / std::max(degrees - score, score);
  }

  absl::StatusOr<std::vector<Recommendation>> Best() {
    BestVertices<const Walk::Reached*> best(*query_, options_->n);
    for (const Walk::Reached& x : walk_.reached()) {
      TWOHOP_TRY(query_->YieldAfter(1));
      const double score = ScoreFor(x);
      if (score == 0 || !best.MayKeep(score) || query_->WasDeleted(x.vertex)) continue;
      if (x.vertex == v_ || query_->Ahead(v_).Contains(x.vertex)) continue;
      if (query_->IsAmong(x.vertex)) {
        best.Offer(x.vertex, score, &x);
      } else {
        filtered_ = true;
      }
    }
    std::vector<Recommendation> results;
    for (auto& entry : best.Take(*query_)) {
      TWOHOP_TRY(query_->Yield());
      results.push_back({std::move(entry.id), entry.score, ViaOf(*entry.detail)});
    }
    return results;
  }

  // The shares are compared in single precision, so that rounding in their sums breaks no tie.
  std::vector<std::string> ViaOf(const Walk::Reached& x) {
    constexpr size_t kMostVia = 3;
    std::vector<std::pair<Vertex, double>> shares;
    query_->WithoutLockIfLong(walk_.reached().size() / 4,
                              [&] { shares = walk_.Via(x, onward_, third_); });
    BestVertices<bool> best(*query_, kMostVia);
    for (const auto& [a, share] : shares) best.Offer(a, static_cast<float>(share), true);
    std::vector<std::string> ids;
    for (auto& entry : best.Take(*query_)) ids.push_back(std::move(entry.id));
    return ids;
  }

  Query* query_;
  Vertex v_;
  const RecommendOptions* options_;
  Walk walk_;
  bool onward_ = false;  // Paths of two hops count towards the score.
  bool third_ = false;   // Paths of three do.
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
  const auto answer = [&](Query& query, std::string_view id) -> absl::StatusOr<RecommendAnswer> {
    const std::optional<Vertex> v = query.Find(id);
    if (!v) return RecommendAnswer();
    auto recommender = std::make_unique<Recommender>(query, *v, recommend);
    absl::StatusOr<RecommendAnswer> result = recommender->Answer();
    // Giving back the memory of a large walk takes milliseconds.
    query.WithoutLockIfLong(recommend.budget / 16, [&] { recommender.reset(); });
    return query.WasDeleted(*v) ? RecommendAnswer() : std::move(result);
  };
  return AnswerEach<RecommendAnswers>(*this, ids, "vertex", BySearch(options), answer);
}

}  // namespace twohop
