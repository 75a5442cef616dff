// The vertices that a vertex, or the owner of a basket, is most likely to be joined to next.

#include "core/query/popular.h"
#include "core/traversal/answer_each.h"
#include "core/traversal/loops.h"

namespace twohop {
namespace {

absl::Status CheckRecommend(const RecommendOptions& options) {
  if (options.n == 0) return absl::InvalidArgumentError("n must be at least 1");
  if (options.method > RecommendMethod::kThreeHop) {
    return absl::InvalidArgumentError("method is not one of RecommendMethod's");
  }
  TWOHOP_TRY(CheckIds(options.exclude, "excluded id"));
  TWOHOP_TRY(CheckIds(options.candidates, "candidate"));
  // A walk numbers its steps in 32 bits.
  if (options.budget == 0 || (options.budget >= 3 && options.budget < UINT32_MAX))
    return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("budget must be from 3 to ", UINT32_MAX - 1, ", not ", options.budget));
}

absl::Status CheckBasket(const Basket& basket, RecommendMethod method) {
  constexpr double kHeaviest = 1e15;
  TWOHOP_TRY(CheckIds(basket.ids, "item"));
  if (basket.weights.empty()) return absl::OkStatus();
  if (basket.weights.size() != basket.ids.size()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the basket has ", basket.ids.size(), " items and ", basket.weights.size(), " weights"));
  }
  if (method == RecommendMethod::kJaccard)
    return absl::InvalidArgumentError("the method jaccard takes no weights");
  for (size_t i = 0; i < basket.weights.size(); ++i) {
    if (basket.weights[i] >= 0 && basket.weights[i] <= kHeaviest) continue;
    return absl::InvalidArgumentError(
        absl::StrCat("weight ", i + 1, " must be from 0 to 1e15, not ", basket.weights[i]));
  }
  return absl::OkStatus();
}

Asker OwnerOf(Query& query, const Basket& basket, std::vector<size_t>& unknown) {
  Asker asker(query, std::nullopt);
  for (const std::string_view& id : Each(query, basket.ids, Reads::kId)) {
    const size_t i = &id - basket.ids.data();
    const std::optional<Vertex> v = query.Find(id);
    v ? asker.AddToBasket(*v, basket.weights.empty() ? 1 : basket.weights[i])
      : unknown.push_back(i);
  }
  return asker;
}

}  // namespace

absl::Status CheckWalkParameters(const WalkParameters& walk) {
  for (const double damping : {walk.first_damping, walk.second_damping, walk.third_damping}) {
    if (damping >= 0 && damping <= 2) continue;
    return absl::InvalidArgumentError(absl::StrCat("a damping must be from 0 to 2, not ", damping));
  }
  return walk.width > 0 ? absl::OkStatus() : absl::InvalidArgumentError("width must be at least 1");
}

absl::StatusOr<RecommendAnswers> Graph::Recommend(std::span<const std::string_view> ids,
                                                  const RecommendOptions& recommend,
                                                  const QueryOptions& options) const {
  TWOHOP_TRY(CheckRecommend(recommend));
  TWOHOP_TRY(CheckIds(ids, "vertex"));
  std::vector<RecommendAnswer> answers(ids.size());
  return Query::Run<RecommendAnswers>(*this, BySearch(options), [&](Query& query) {
    Recommender recommender(query, recommend);
    const auto answer = [&](Query& /*query*/, std::optional<Vertex> v) {
      return v ? recommender.For(Asker(query, v)) : RecommendAnswer();
    };
    query.Fill(std::span(answers), {.keeps_vertices = false},
               [&](size_t i) { return AnswerItem(query, ids[i], answer); });
    Popular popular(query, recommender);
    for (const std::string_view& id : Each(query, ids.first(recommend.fill ? ids.size() : 0))) {
      popular.FillForVertex(
          id, [&] { return Asker(query, query.Find(id)); }, answers[&id - ids.data()].vertices);
    }
    return RecommendAnswers{query.position(), std::move(answers)};
  });
}

absl::StatusOr<BasketAnswer> Graph::RecommendForBasket(const Basket& basket,
                                                       const RecommendOptions& recommend,
                                                       const QueryOptions& options) const {
  TWOHOP_TRY(CheckRecommend(recommend));
  TWOHOP_TRY(CheckBasket(basket, recommend.method));
  return Query::Run<BasketAnswer>(*this, BySearch(options), [&](Query& query) {
    Recommender recommender(query, recommend);
    BasketAnswer result = query.Step([&] {
      BasketAnswer walked;
      const Asker owner = OwnerOf(query, basket, walked.unknown);
      if (owner.degree() > 0) walked.answer = recommender.For(owner);
      return walked;
    });
    const auto owner = [&] {
      std::vector<size_t> unknown;
      return OwnerOf(query, basket, unknown);
    };
    if (recommend.fill)
      Popular(query, recommender).FillForBasket(basket, owner, result.answer.vertices);
    result.position = query.position();
    return result;
  });
}

}  // namespace twohop
