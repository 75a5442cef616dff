#include "bench/paper/rank_statistics.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace twohop::bench {
namespace {

// Ties share the mean of their ranks.
std::vector<double> RanksOf(const std::vector<double>& values) {
  std::vector<double> sorted = values;
  std::ranges::sort(sorted);
  std::vector<double> ranks;
  ranks.reserve(values.size());
  for (const double value : values) {
    const auto [first, last] = std::ranges::equal_range(sorted, value);
    ranks.push_back(static_cast<double>((first - sorted.begin()) + (last - sorted.begin())) / 2);
  }
  return ranks;
}

// Kendall's general coefficient. With the differences of ranks it is Spearman's rho, and with their
// signs it is tau-b.
template <typename Weigh>
double Correlation(const std::vector<double>& a, const std::vector<double>& b, Weigh weigh) {
  double both = 0;
  double of_a = 0;
  double of_b = 0;
  for (size_t i = 0; i < a.size(); ++i) {
    for (size_t j = 0; j < i; ++j) {
      const double x = weigh(a[i] - a[j]);
      const double y = weigh(b[i] - b[j]);
      both += x * y;
      of_a += x * x;
      of_b += y * y;
    }
  }
  return both / std::sqrt(of_a * of_b);
}

}  // namespace

std::vector<uint32_t> Best(std::span<const double> scores, size_t count) {
  std::vector<uint32_t> order(scores.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](uint32_t v) { return scores[v]; });
  order.resize(std::min(count, order.size()));
  return order;
}

Agreement::Agreement(std::span<const double> truth, std::span<const double> scores, int percent) {
  const std::vector<uint32_t> top = Best(truth, std::max<size_t>(truth.size() * percent / 100, 2));
  std::vector<bool> found(truth.size());
  for (const uint32_t v : Best(scores, top.size())) found[v] = true;
  recall = static_cast<double>(std::ranges::count_if(top, [&](uint32_t v) { return found[v]; })) /
           static_cast<double>(top.size());

  const auto ranks_by = [&](std::span<const double> all) {
    std::vector<double> values;
    values.reserve(top.size());
    for (const uint32_t v : top) values.push_back(all[v]);
    return RanksOf(values);
  };
  const std::vector<double> a = ranks_by(truth);
  const std::vector<double> b = ranks_by(scores);
  spearman = Correlation(a, b, [](double difference) { return difference; });
  // Ranks that differ do so by at least one.
  kendall = Correlation(a, b, [](double difference) { return std::clamp(difference, -1.0, 1.0); });
}

}  // namespace twohop::bench
