// A trial is one pass over the stream with one sketch, one phi, one k and one seed.

#pragma once

#include <map>
#include <string>
#include <utility>

#include "bench/paper/truth.h"
#include "bench/workload.h"

namespace twohop::bench {

// The key is the name of a measure and a percentage: of the stream, or of the top of the ranking.
using Findings = std::map<std::pair<std::string, int>, double>;

struct Trial {
  const Workload& workload;
  const Truth& truth;
  reference::LazyParameters parameters;  // phi = 0 is the baseline, which is not lazy.
};

Findings TryKmv(const Trial& trial);
Findings TryMinHash(const Trial& trial);
// Runs the core on one shard, and never settles it. The trial at phi = 0 shows what settling would
// give.
Findings TryCore(const Trial& trial);

// Returns Spearman's rho, Kendall's tau and the recall against exact harmonic centrality.
Findings RankingFindings(const Truth& truth, std::span<const double> scores);

}  // namespace twohop::bench
