#pragma once

#include <cstdint>
#include <vector>

#include "bench/workload.h"

namespace twohop::bench {

// The exact answers at one point of the stream.
struct Checkpoint {
  int percent;
  size_t edges;
  std::vector<double> sizes;  // One for each vertex of Truth::sample.
  std::vector<Edge> pairs;    // Up to 1,000 from the sample, with a similarity of at least 0.2.
  std::vector<double> jaccards;
};

struct Truth {
  explicit Truth(const Workload& workload);

  std::vector<uint32_t> sample;         // The 5,000 vertices with the largest balls at the end.
  std::vector<Checkpoint> checkpoints;  // At 50%, 75% and 100%.
  // The centrality of each vertex at the end of the stream. `harmonic` is empty if the graph is too
  // large to search from every vertex.
  std::vector<double> harmonic;
  std::vector<double> two_hop_harmonic;
};

}  // namespace twohop::bench
