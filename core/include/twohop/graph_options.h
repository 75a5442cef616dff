#pragma once

#include <cstdint>

#include <absl/status/status.h>

namespace twohop {

// Which edges a hop follows in a directed graph: from source to target, back, or either way.
enum class Direction : uint8_t { kOut, kIn, kBoth };

struct GraphOptions {
  bool directed = false;
  // Lazy-Alg's threshold, from 0 to 1. A vertex updates all its in-neighbours with its new edges
  // once those number phi times its old ones. At 0 every update happens at once. A query adds
  // those that are pending for itself, so phi and k move work between the two and change no size.
  double phi = 1;
  // How many random in-neighbours are updated for an edge that stays below the threshold; 0 to 256.
  int k = 0;
  // Bytes in a sketch; a power of two from 64 to 4,096. The standard error is 1/sqrt(registers).
  int registers = 512;
  uint64_t seed = 0;
  // Threads that apply a batch, the caller's among them; 1 to 64.
  int shards = 1;
  // The largest h that Graph::Top accepts; 1 to 1,000,000.
  int top_capacity = 1000;
  // `partitions` graphs that are given the same changes can share the work, as with twohopd
  // --partition. Each keeps only the edges with an end in its share of the vertices, and answers
  // about those alone. Their EdgeCounts add up to those of the whole graph. `partitions` is 1 to
  // 1,024, and `partition` counts from 0.
  int partition = 0;
  int partitions = 1;
  // In a directed graph, the edges that the sketches and the ranking follow, and that queries
  // follow by default. With kIn, the ranking is of the most followed. It may not be kBoth.
  Direction sketch_direction = Direction::kOut;
};

// The message of a failure begins with the name of the field at fault.
absl::Status CheckOptions(const GraphOptions& options);

// The paper's bound on unions per edge in an undirected graph, 4 + 4/phi + 2k. Infinite at phi = 0.
double UnionsPerEdgeBound(const GraphOptions& options);

}  // namespace twohop
