#include "core/query/recommender.h"

#include <algorithm>

#include "core/traversal/answer_each.h"
#include "core/traversal/loops.h"

namespace twohop {

Recommender::Recommender(Query& query, const RecommendOptions& options)
    : query_(&query), options_(&options) {
  for (const std::string_view id : Each(query, options.exclude, Reads::kId)) excluded_.insert(id);
  for (const std::string_view id : Each(query, options.candidates, Reads::kId))
    candidates_.insert(id);
}

// Three hops lead from an item to users. So if the options choose none of those, they are taken to
// ask for what goes with the item, as a basket of it would.
RecommendAnswer Recommender::For(const Asker& asker) {
  Attempt own = Try(asker, /*wide=*/false);
  const std::optional<Vertex> v = asker.vertex();
  if (!own.answer.vertices.empty() || !v || !chooses() ||
      options_->method != RecommendMethod::kAuto)
    return Widened(asker, std::move(own));

  Asker basket(*query_, v);
  basket.AddToBasket(*v, 1);
  Attempt alike = Try(basket, /*wide=*/false);
  if (!alike.answer.vertices.empty()) return Widened(basket, std::move(alike));
  RecommendAnswer answer = Widened(asker, std::move(own));
  if (!answer.vertices.empty()) return answer;
  RecommendAnswer other = Widened(basket, std::move(alike));
  return other.vertices.empty() ? answer : other;
}

RecommendAnswer Recommender::Widened(const Asker& asker, Attempt narrow) {
  const size_t wanted = std::min(options_->n, candidates_.empty() ? SIZE_MAX : candidates_.size());
  if (narrow.answer.vertices.size() >= wanted || !narrow.may_reach_more)
    return std::move(narrow.answer);
  RecommendAnswer wide = Try(asker, /*wide=*/true).answer;
  return wide.vertices.size() >= narrow.answer.vertices.size() ? wide : narrow.answer;
}

// A wide walk goes through every b. Unless its budget was given, it also has a larger one.
Recommender::Attempt Recommender::Try(const Asker& asker, bool wide) {
  constexpr WalkParameters kUndamped{1, 1, 0, UINT32_MAX};
  constexpr uint64_t kWider = 16;
  const RecommendMethod method = options_->method;
  Walk::Plan plan{method, method == RecommendMethod::kAuto ? query_->graph().walk() : kUndamped,
                  options_->budget};
  if (plan.budget == 0) plan.budget = DefaultBudget(method) * (wide ? kWider : 1);
  if (wide) {
    plan.parameters.width = UINT32_MAX;
    plan.candidates = options_->candidates;
  }
  Walk walk(*query_, asker, plan, dampings_);

  RecommendAnswer answer{.known = true, .complete = walk.complete(), .coverage = walk.coverage()};
  std::vector<Vertex> best;
  for (auto& entry : Best(asker, walk, plan.parameters.third_damping)) {
    best.push_back(entry.vertex);
    answer.vertices.push_back({std::move(entry.id), entry.score});
  }
  std::vector<std::vector<std::string>> via = walk.Via(best);
  for (size_t i = 0; i < via.size(); ++i) answer.vertices[i].via = std::move(via[i]);
  if (best.size() < options_->n) {
    const bool filtered = filtered_ || walk.filtered() || !candidates_.empty();
    answer.why_short =
        walk.complete() ? WhyEmptyGiven(asker.degree() > 0, filtered) : WhyEmpty::kOutOfBudget;
  }
  if (best.empty()) answer.why_empty = answer.why_short;
  return {std::move(answer), walk.narrowed() || (!walk.complete() && options_->budget == 0)};
}

std::vector<BestVertices<>::Entry> Recommender::Best(const Asker& asker, Walk& walk,
                                                     double third_damping) {
  const Damping& damping = dampings_.Of(third_damping);
  // A directed graph of users and items has no path v→a→x, so it is safe to fall back on those.
  const bool may_fall_back = options_->method == RecommendMethod::kAuto && query_->directed();
  filtered_ = false;
  while (true) {
    BestVertices best(*query_, options_->n);
    for (const Hop::Reached& x : Each(*query_, walk.reached(), Reads::kNothing)) {
      if (!best.MayKeep(x.weight)) continue;  // No score is above the weight.
      const double score = ScoreOf(asker, x, damping);
      if (score == 0 || !best.MayKeep(score) || asker.Has(x.vertex)) continue;
      if (MayList(x.vertex)) {
        best.Offer(x.vertex, score);
      } else {
        filtered_ = true;
      }
    }
    auto entries = best.Take();
    if (!entries.empty() || !may_fall_back || !walk.CountTwoHops()) return entries;
  }
}

// A degree that is still to be fetched gives a score of 0, so that a split graph asks for all of
// them in one round.
double Recommender::ScoreOf(const Asker& asker, const Hop::Reached& x,
                            const Damping& damping) const {
  const bool is_jaccard = options_->method == RecommendMethod::kJaccard;
  if (!is_jaccard && damping.exponent() == 0) return x.weight;
  const uint32_t degree = asker.DegreeOf(x.vertex, Side::kBehind);
  if (!is_jaccard || degree == 0) return x.weight * damping(degree);
  return x.weight / std::max(static_cast<double>(asker.degree() + degree) - x.weight, x.weight);
}

bool Recommender::MayList(Vertex x) const {
  if (!query_->MayList(x)) return false;
  if (excluded_.empty() && candidates_.empty()) return true;
  const std::string id = query_->view().Id(x);
  return !excluded_.contains(id) && (candidates_.empty() || candidates_.contains(id));
}

bool Recommender::chooses() const {
  const PathRule& rule = query_->paths();
  return !candidates_.empty() || !rule.among.prefixes.empty() || !rule.tagged.name().empty();
}

}  // namespace twohop
