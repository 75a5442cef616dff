// How well each method predicts the edges that come next.

#include <algorithm>
#include <map>
#include <numeric>
#include <random>
#include <set>

#include <gtest/gtest.h>

#include "bench/experiments.h"
#include "bench/measuring.h"
#include "bench/speed/core_run.h"

namespace twohop::bench {
namespace {

constexpr size_t kListLength = 10;

// A vertex of the first nine tenths of the stream, and those that it is joined to in the last
// tenth.
struct Asker {
  uint32_t vertex;
  std::set<std::string> gained;
};

std::vector<Asker> AskersIn(const Workload& workload, const PlainGraph& past, size_t past_edges,
                            bool only_sources) {
  constexpr size_t kMostAskers = 2000;
  std::vector<bool> seen(workload.vertices);
  for (const auto& [u, v] : std::span(workload.edges).first(past_edges)) seen[u] = seen[v] = true;
  std::map<uint32_t, std::set<std::string>> gains;
  for (const auto& [u, v] : std::span(workload.edges).subspan(past_edges)) {
    if (!seen[u] || !seen[v]) continue;
    if (!past.Neighbours(u).empty()) gains[u].insert(workload.Id(v));
    if (!only_sources) gains[v].insert(workload.Id(u));
  }
  std::vector<Asker> askers;
  askers.reserve(gains.size());
  for (auto& [vertex, gained] : gains) askers.push_back({vertex, std::move(gained)});
  std::ranges::shuffle(askers, std::mt19937_64(1));
  askers.resize(std::min(askers.size(), kMostAskers));
  return askers;
}

// `list_for(vertex)` returns up to ten things that have an id.
void ReportHits(const std::string& name, std::span<const Asker> askers, const auto& list_for) {
  const auto hits = std::ranges::count_if(askers, [&](const Asker& asker) {
    return std::ranges::any_of(list_for(asker.vertex),
                               [&](const auto& one) { return asker.gained.contains(one.id); });
  });
  Report("hits@10 of " + name,
         fmt::format("{:.1f}% of {} vertices",
                     100 * static_cast<double>(hits) / static_cast<double>(askers.size()),
                     askers.size()));
}

}  // namespace

void MeasureHits(const Workload& workload, const Settings& settings) {
  Workload stream = workload;
  if (settings.users_and_items) std::ranges::shuffle(stream.edges, std::mt19937_64(1));
  const size_t past_edges = stream.edges.size() / 10 * 9;
  const PlainGraph past(stream, past_edges);
  const std::vector<Asker> askers =
      AskersIn(stream, past, past_edges, settings.users_and_items || stream.directed);
  ASSERT_FALSE(askers.empty());
  const CoreRun run(DefaultsFor(stream), stream.Batches(0, past_edges));

  for (const auto& [name, options] : std::vector<std::pair<std::string, RecommendOptions>>{
           {"recommend", {}},
           {"recommend, with no budget", {.budget = UINT32_MAX - 1}},
           {"recommend --method three-hop", {.method = RecommendMethod::kThreeHop}},
           {"recommend --method adamic-adar", {.method = RecommendMethod::kAdamicAdar}}}) {
    ReportHits(name, askers, [&, &recommend = options](uint32_t v) {
      const std::string id = stream.Id(v);
      return run.graph->Recommend(std::array<std::string_view, 1>{id}, recommend)
          ->answers[0]
          .vertices;
    });
  }
  ReportHits("similar", askers,
             [&](uint32_t v) { return run.graph->Similar(stream.Id(v))->vertices; });

  // The baseline lists the vertices with the most edges, or of users and items the most used items.
  std::vector<uint64_t> popularity(stream.vertices);
  for (const auto& [u, v] : std::span(stream.edges).first(past_edges)) {
    popularity[u] += settings.users_and_items || stream.directed ? 0 : 1;
    ++popularity[v];
  }
  std::vector<uint32_t> popular(stream.vertices);
  std::iota(popular.begin(), popular.end(), 0);
  std::ranges::stable_sort(popular, std::greater(), [&](uint32_t v) { return popularity[v]; });
  ReportHits("the most popular", askers, [&](uint32_t v) {
    std::vector<RankedVertex> list;
    for (size_t i = 0; i < popular.size() && list.size() < kListLength; ++i) {
      if (popular[i] != v && std::ranges::count(past.Neighbours(v), popular[i]) == 0) {
        list.push_back({stream.Id(popular[i])});
      }
    }
    return list;
  });
}

}  // namespace twohop::bench
