#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace twohop::bench {

// The positions of the `count` largest scores, best first.
std::vector<uint32_t> Best(std::span<const double> scores, size_t count);

// How well `scores` rank the vertices that `truth` puts in its top `percent`.
struct Agreement {
  Agreement(std::span<const double> truth, std::span<const double> scores, int percent);

  double spearman;
  double kendall;  // Tau-b.
  double recall;
};

}  // namespace twohop::bench
