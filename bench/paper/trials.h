// One pass over the stream with one sketch, one phi, one k and one seed.

#pragma once

#include <map>
#include <string>
#include <utility>

#include "bench/paper/truth.h"
#include "bench/workload.h"

namespace twohop::bench {

// By measure, and the percentage (of the stream, or of the ranking) that it belongs to.
using Findings = std::map<std::pair<std::string, int>, double>;

struct Trial {
  const Workload& workload;
  const Truth& truth;
  reference::LazyParameters parameters;  // phi = 0 is the baseline, which is not lazy.
};

Findings TryKmv(const Trial& trial);
Findings TryMinHash(const Trial& trial);
// The core, on one shard. It is never settled, so at phi = 0 it shows what settling gives.
Findings TryCore(const Trial& trial);

// Spearman, Kendall and recall against exact harmonic centrality.
Findings RankingFindings(const Truth& truth, std::span<const double> scores);

}  // namespace twohop::bench
