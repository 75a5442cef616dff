#include "core/query/hidden_edges.h"

#include <algorithm>
#include <ranges>

#include "core/query/popular.h"
#include "core/traversal/answer_each.h"
#include "core/traversal/loops.h"

namespace twohop {
namespace {

constexpr RecommendOptions kListOfTwenty{.n = 20};
constexpr uint32_t kHighestDegree = 4096;

uint64_t HashOfId(const Query& query, Vertex v) {
  return Mix(Key::Of(query.view().Id(v)).word + 1);
}

Asker WithHiddenEdges(Query& query, std::optional<Vertex> v) {
  Asker asker(query, v);
  if (!v) return asker;
  const uint64_t own = HashOfId(query, *v);
  std::vector<std::pair<uint64_t, Vertex>> shuffled;
  for (const Vertex a : EachNeighbour(query, *v, {.reads = Reads::kId})) {
    shuffled.emplace_back(Mix(HashOfId(query, a) ^ own), a);
    if (shuffled.size() == 2 * size_t{kHighestDegree}) break;
  }
  std::ranges::sort(shuffled);
  shuffled.erase(std::ranges::unique(shuffled).begin(), shuffled.end());
  const size_t hidden = shuffled.size() < 2 ? 0 : std::max<size_t>((shuffled.size() + 2) / 5, 1);
  for (size_t i = 0; i < shuffled.size(); ++i)
    i < hidden ? asker.Hide(shuffled[i].second) : asker.AddToBasket(shuffled[i].second, 1);
  return asker;
}

double RecallOf(const Asker& asker, const auto& listed, auto vertex_of) {
  const auto hits = std::ranges::count_if(
      listed, [&](const auto& one) { return asker.hidden().contains(vertex_of(one)); });
  return static_cast<double>(hits) /
         static_cast<double>(std::max<size_t>(asker.hidden().size(), 1));
}

HiddenRecall TryEach(Query& query, const Asker& asker, std::span<const WalkParameters> trials,
                     Recommender& recommender) {
  constexpr uint64_t kWorkOfReachedVertex = 24;
  HiddenRecall recall;
  std::optional<Walk> walk;
  WalkParameters walked;
  for (const WalkParameters& trial : trials) {
    walked.third_damping = trial.third_damping;
    if (!walk || walked != trial) {
      walked = trial;
      const Walk::Plan plan{.parameters = trial, .budget = DefaultBudget(RecommendMethod::kAuto)};
      walk.emplace(query, asker, plan, recommender.dampings());
      recall.work += walk->entries() + kWorkOfReachedVertex * walk->reached().size();
    }
    const auto best = recommender.Best(asker, *walk, trial.third_damping);
    recall.of_trials.push_back(
        RecallOf(asker, best, [](const auto& entry) { return entry.vertex; }));
  }
  return recall;
}

double RecallOfPopular(Query& query, std::string_view id, Popular& popular) {
  const auto asker = [&] { return WithHiddenEdges(query, query.Find(id)); };
  std::vector<Recommendation> list;
  popular.FillForVertex(id, asker, list);
  return query.Step([&] {
    return RecallOf(asker(), list, [&](const Recommendation& one) {
      return query.Find(one.id).value_or(kNoVertex);
    });
  });
}

}  // namespace

absl::StatusOr<std::vector<std::string>> SampleAskers(const Graph& graph, std::string_view prefix,
                                                      size_t count, const QueryOptions& options) {
  const auto sample = [&](Query& query) {
    BestVertices best(query, count);
    const auto numbers = std::views::iota(Vertex{0}, query.view().ListVertices());
    for (const Vertex v : Each(query, numbers, Reads::kNothing)) {
      if (!query.view().Has(v) || !query.view().IdStartsWith(v, prefix)) continue;
      const uint32_t degree = query.Ahead(v).size();
      if (degree >= 2 && degree <= kHighestDegree)
        best.Offer(v, static_cast<double>(HashOfId(query, v)));
    }
    return best.TakeIds();
  };
  return Query::Run<std::vector<std::string>>(graph, BySearch(options), [&](Query& query) {
    return query.Step([&] { return sample(query); });
  });
}

absl::StatusOr<HiddenRecalls> MeasureRecalls(const Graph& graph,
                                             std::span<const std::string_view> ids,
                                             std::span<const WalkParameters> trials,
                                             bool with_popular, const QueryOptions& options) {
  std::vector<HiddenRecall> recalls(ids.size());
  return Query::Run<HiddenRecalls>(graph, BySearch(options), [&](Query& query) {
    Recommender recommender(query, kListOfTwenty);
    query.Fill(std::span(recalls), {.keeps_vertices = false}, [&](size_t i) {
      return TryEach(query, WithHiddenEdges(query, query.Find(ids[i])), trials, recommender);
    });
    Popular popular(query, recommender);
    for (const std::string_view& id : Each(query, ids.first(with_popular ? ids.size() : 0)))
      recalls[&id - ids.data()].of_popular = RecallOfPopular(query, id, popular);
    return HiddenRecalls{query.position(), std::move(recalls)};
  });
}

}  // namespace twohop
