#pragma once

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/core.h>

#include "core/memory/pages.h"

namespace twohop::bench {

template <typename Work>
double SecondsFor(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// Some hypervisors take back the pages that a guest frees, and the next touch of one then costs
// forty times as much. Pages that were freed a moment ago are still the guest's.
inline void WarmMemory() {
  constexpr size_t kBytes = size_t{1500} << 20;
  for (int pass = 0; pass < 2; ++pass) std::memset(MapPages(kBytes, kBytes).get(), 1, kBytes);
}

// Repeated measurements of one quantity, kept in sorted order.
class Samples {
 public:
  void Add(double value) { values_.insert(std::ranges::upper_bound(values_, value), value); }

  size_t size() const { return values_.size(); }
  // Returns 0 if there are no samples.
  double Quantile(double q) const {
    if (values_.empty()) return 0;
    return values_[std::min(static_cast<size_t>(q * static_cast<double>(size())), size() - 1)];
  }
  double median() const { return Quantile(0.5); }
  // Such as "5.7 s (5.5 to 6.1)": the median, the minimum and the maximum.
  std::string Describe(std::string_view unit) const {
    return fmt::format("{:.4g} {} ({:.4g} to {:.4g})", median(), unit, Quantile(0), Quantile(1));
  }

 private:
  std::vector<double> values_;
};

inline void Report(std::string_view what, std::string_view value) {
  fmt::print("  {:<58} {}\n", what, value);
  std::fflush(stdout);
}

inline void ReportRatio(std::string_view what, double ratio) {
  Report(what, fmt::format("{:.4g}x", ratio));
}

}  // namespace twohop::bench
