// Graphs whose answers can be worked out by hand. Every id starts with `prefix`.

#pragma once

#include <string>

#include "tests/support/graphs.h"

namespace twohop {

// Each of "hub0", "hub1" and so on has edges to leaves of its own, numbered on from 0.
inline TextEdges Stars(int hubs, int leaves_each, const std::string& prefix = "") {
  TextEdges edges;
  for (int leaf = 0; leaf < hubs * leaves_each; ++leaf) {
    edges.emplace_back(prefix + "hub" + std::to_string(leaf / leaves_each),
                       prefix + std::to_string(leaf));
  }
  return edges;
}

inline TextEdges Clique(int size, const std::string& prefix = "") {
  TextEdges edges;
  for (int u = 0; u < size; ++u) {
    for (int v = 0; v < u; ++v) {
      edges.emplace_back(prefix + std::to_string(u), prefix + std::to_string(v));
    }
  }
  return edges;
}

inline TextEdges Ring(int size, const std::string& prefix = "") {
  TextEdges edges;
  for (int u = 0; u < size; ++u) {
    edges.emplace_back(prefix + std::to_string(u), prefix + std::to_string((u + 1) % size));
  }
  return edges;
}

inline TextEdges Grid(int side, const std::string& prefix = "") {
  TextEdges edges;
  for (int v = 0; v < side * side; ++v) {
    const std::string id = prefix + std::to_string(v);
    if (v % side > 0) edges.emplace_back(id, prefix + std::to_string(v - 1));
    if (v >= side) edges.emplace_back(id, prefix + std::to_string(v - side));
  }
  return edges;
}

// Each user has edges to up to six of the items, of which the first are the most popular.
inline TextEdges TwoSided(int users, int items, uint64_t seed, const std::string& prefix = "") {
  std::mt19937_64 random(seed);
  TextEdges edges;
  for (int i = 0; i < 6 * users; ++i) {
    const uint64_t among = 1 + random() % items;
    edges.emplace_back(prefix + std::to_string(i / 6),
                       prefix + "item" + std::to_string(random() % among));
  }
  return edges;
}

// Each user takes ten items from a niche of 30, and three of the twenty that every niche knows. So
// lists are better for holding back what is popular.
inline TextEdges Niches(int users, uint64_t seed) {
  std::mt19937_64 random(seed);
  TextEdges edges;
  for (int i = 0; i < 13 * users; ++i) {
    const int user = i / 13;
    const uint64_t item = i % 13 < 3 ? random() % 20 : 20 + user / 15 * 30 + random() % 30;
    edges.emplace_back("user:" + std::to_string(user), "item:" + std::to_string(item));
  }
  return edges;
}

}  // namespace twohop
