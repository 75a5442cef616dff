#include "client/generator/power_law.h"

#include <algorithm>
#include <numeric>

namespace twohop {
namespace {

double SixthPower(double x) { return (x * x * x) * (x * x * x); }

// Uses bisection, because std::pow may round differently on another machine.
double SixthRoot(double x) {
  double low = 1;
  double high = 64;
  for (int step = 0; step < 60; ++step) {
    const double middle = std::midpoint(low, high);
    (SixthPower(middle) < x ? low : high) = middle;
  }
  return low;
}

}  // namespace

PowerLawEdges::PowerLawEdges(uint64_t vertices, uint64_t seed)
    : vertices_(vertices),
      sixth_root_(SixthRoot(static_cast<double>(vertices + 1))),
      random_(seed) {}

std::pair<uint64_t, uint64_t> PowerLawEdges::Next() {
  while (true) {
    const uint64_t u = DrawVertex();
    const uint64_t v = DrawVertex();
    if (u != v && drawn_.insert(std::min(u, v) << 32 | std::max(u, v)).second) return {u, v};
  }
}

// Exponent 2.2 gives rank r the weight r^(-1/1.2), whose integral grows as the sixth root of r.
uint64_t PowerLawEdges::DrawVertex() {
  const double uniform = static_cast<double>(random_() >> 11) * 0x1p-53;
  const auto rank = static_cast<uint64_t>(SixthPower(1 + uniform * (sixth_root_ - 1)));
  return std::min(rank, vertices_) - 1;
}

}  // namespace twohop
