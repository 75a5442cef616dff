#pragma once

#include <cstdint>
#include <random>
#include <utility>

#include <absl/container/flat_hash_set.h>

namespace twohop {

// An endless stream of distinct edges, in random order, whose degrees follow a power law of
// exponent 2.2 (the Chung-Lu model). Vertex 0 is the likeliest endpoint, then 1, and so on; some of
// the last may never be drawn. A seed gives the same stream on every machine.
class PowerLawEdges {
 public:
  static constexpr uint64_t kMaxVertices = uint64_t{1} << 32;

  static uint64_t MaxEdges(uint64_t vertices) { return vertices * (vertices - 1) / 2; }

  // `vertices` is from 2 to kMaxVertices.
  PowerLawEdges(uint64_t vertices, uint64_t seed);

  // Call at most MaxEdges times. Remembers each edge, in 10 to 20 bytes.
  std::pair<uint64_t, uint64_t> Next();

 private:
  uint64_t DrawVertex();

  uint64_t vertices_;
  double sixth_root_;  // The sixth root of vertices + 1.
  std::mt19937_64 random_;
  absl::flat_hash_set<uint64_t> drawn_;
};

}  // namespace twohop
