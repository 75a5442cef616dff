#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <string>

#include "tests/support/graphs.h"

namespace twohop {

// The definitions of the methods of recommending, as loops over every path.
class AllPaths {
 public:
  using Weights = std::map<std::string, double>;
  // For each vertex, the score that came through each of the start's neighbours.
  using Scores = std::map<std::string, Weights>;

  AllPaths(const TextEdges& edges, bool directed, uint64_t max_degree = UINT64_MAX)
      : directed_(directed), max_degree_(max_degree) {
    for (const auto& [u, v] : edges) {
      if (u == v) continue;
      out_[u].insert(v);
      in_[v].insert(u);
      if (directed) continue;
      out_[v].insert(u);
      in_[u].insert(v);
    }
  }

  static double Sum(const Weights& weights) {
    return std::accumulate(weights.begin(), weights.end(), 0.0,
                           [](double sum, const auto& one) { return sum + one.second; });
  }

  Scores For(const std::string& v, RecommendMethod method, const WalkParameters& walk = {}) {
    Weights basket;
    for (const std::string& a : out_[v]) basket[a] = 1;
    return For(v, basket, method, walk);
  }

  // `v` is empty unless the basket is a vertex's neighbours.
  Scores For(const std::string& v, const Weights& basket, RecommendMethod method,
             WalkParameters walk) {
    const bool is_auto = method == RecommendMethod::kAuto;
    if (!is_auto) walk = {1, 1, 0, UINT32_MAX};
    Scores scores;
    if (is_auto || method == RecommendMethod::kThreeHop) scores = ThreeHops(v, basket, walk);
    const Scores two_hops =
        method == RecommendMethod::kThreeHop ? Scores() : TwoHops(basket, method, walk);
    const double scale = is_auto && !scores.empty() ? Total(scores) / Total(two_hops) : 1;
    const auto is_known = [&](const auto& x) { return x.first == v || basket.contains(x.first); };
    std::erase_if(scores, is_known);
    const bool in_triangle =
        std::ranges::any_of(basket, [&](auto& a) { return two_hops.contains(a.first); });
    if (!is_auto || in_triangle || (directed_ && scores.empty())) {
      for (const auto& [x, through] : two_hops) {
        for (const auto& [a, share] : through) scores[x][a] += scale * share;
      }
    }
    std::erase_if(scores, is_known);
    for (auto& [x, through] : scores) {
      const auto either = static_cast<double>(basket.size() + in_[x].size() - through.size());
      const double divisor = method == RecommendMethod::kJaccard
                                 ? either
                                 : std::pow(in_[x].size(), walk.third_damping);
      for (auto& [a, share] : through) share /= divisor;
    }
    return scores;
  }

 private:
  static double Total(const Scores& scores) {
    double total = 0;
    for (const auto& [x, through] : scores) total += Sum(through);
    return total;
  }

  std::set<std::string> Onward(const std::set<std::string>& edges) const {
    return edges.size() <= max_degree_ ? edges : std::set<std::string>();
  }

  Scores TwoHops(const Weights& basket, RecommendMethod method, const WalkParameters& walk) {
    Scores scores;
    for (const auto& [a, weight] : basket) {
      const auto onward = static_cast<double>(out_[a].size());
      const double all = onward + (directed_ ? static_cast<double>(in_[a].size()) : 0);
      const std::map<RecommendMethod, double> shares = {
          {RecommendMethod::kAuto, std::pow(onward, -walk.first_damping)},
          {RecommendMethod::kCommonNeighbours, 1},
          {RecommendMethod::kJaccard, 1},
          {RecommendMethod::kAdamicAdar, 1 / std::log(std::max(all, 2.0))},
          {RecommendMethod::kResourceAllocation, 1 / all}};
      for (const std::string& x : Onward(out_[a])) scores[x][a] += weight * shares.at(method);
    }
    return scores;
  }

  Scores ThreeHops(const std::string& v, const Weights& basket, const WalkParameters& walk) {
    Scores middles;
    for (const auto& [a, weight] : basket) {
      for (const std::string& b : Onward(in_[a])) {
        if (b == v || Onward(out_[b]).size() < 2) continue;
        middles[b][a] = weight * std::pow(in_[a].size(), -walk.first_damping) *
                        std::pow(out_[b].size(), -walk.second_damping);
      }
    }
    std::vector<double> weights;
    for (const auto& [b, through] : middles) weights.push_back(Sum(through));
    std::ranges::sort(weights, std::greater());
    constexpr double kRounding = 1e-12;
    const double last = weights.size() > walk.width ? weights[walk.width - 1] - kRounding : 0;
    const auto next = std::ranges::find_if(weights, [&](double weight) { return weight < last; });
    Scores scores;
    for (const auto& [b, through] : middles) {
      if (Sum(through) < last) continue;
      const double kept = 1 - (next == weights.end() ? 0 : *next) / Sum(through);
      for (const std::string& x : out_[b]) {
        for (const auto& [a, share] : through) scores[x][a] += kept * share;
      }
    }
    return scores;
  }

  bool directed_;
  uint64_t max_degree_;
  std::map<std::string, std::set<std::string>> out_;
  std::map<std::string, std::set<std::string>> in_;
};

}  // namespace twohop
