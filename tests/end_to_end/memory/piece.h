#pragma once

#include <random>
#include <string>
#include <vector>

#include "client/generator/power_law.h"

namespace twohop {

// A part of a graph that shares no vertex with any other, in a random shape and of a random size.
struct Piece {
  using Edge = std::pair<uint32_t, uint32_t>;

  Piece(uint64_t number, std::mt19937_64& random) : first_id(number << 24) {
    constexpr std::array kPrefixBytes = {0, 0, 0, 10, 200, 1000};
    prefix.assign(kPrefixBytes[random() % kPrefixBytes.size()], 'x');
    const auto size =
        static_cast<uint32_t>((20'000 + random() % 500'000) / (1 + prefix.size() / 80));
    const uint64_t shape = random() % 5;
    const auto width = static_cast<uint32_t>(33 + random() % 300);
    PowerLawEdges power_law(size / 4, random());
    for (uint32_t v = 1; edges.size() < size; ++v) {
      if (shape == 0) edges.emplace_back(0, v);                       // A star.
      if (shape == 1) edges.emplace_back(v - 1, v == size ? 0 : v);   // A ring.
      if (shape == 2 && v % width > 0) edges.emplace_back(v, v - 1);  // A grid.
      if (shape == 2 && v >= width) edges.emplace_back(v, v - width);
      for (uint32_t u = v - v % width; shape == 3 && u < v; ++u)
        edges.emplace_back(u, v);  // Cliques.
      if (shape == 4) edges.emplace_back(power_law.Next());
    }
  }

  std::string Id(uint32_t v) const { return prefix + std::to_string(first_id + v); }

  // Keeps the edges that the daemon has acknowledged.
  void KeepFirst(size_t count) {
    edges.resize(count);
    for (const auto& [u, v] : edges) {
      present.resize(std::max<size_t>(present.size(), std::max(u, v) + 1));
      present[u] = present[v] = true;
    }
  }

  uint64_t first_id;
  std::string prefix;
  std::vector<Edge> edges;    // They are distinct.
  std::vector<bool> present;  // By vertex.
};

}  // namespace twohop
