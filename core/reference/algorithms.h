// The three algorithms of Becchetti et al., "Approximate 2-hop neighborhoods on incremental graphs"
// (arXiv:2502.19205), line by line and with no regard for speed. They are the tests' oracle and the
// benchmarks' baseline. As in the paper, the vertices are 0 to n - 1, and no edge is a self-loop or
// comes twice. In a directed graph only an edge's tail gains a neighbour, and tells its
// in-neighbours.

#pragma once

#include <cstddef>
#include <cstdint>
#include <random>
#include <span>
#include <utility>
#include <vector>

#include "core/reference/balls.h"

namespace twohop::reference {

using Edge = std::pair<Vertex, Vertex>;

// What the algorithms share: the graph, every vertex's two balls, and the count of unions.
template <Ball B>
class Neighbourhoods {
 public:
  const B& ball1(Vertex v) const { return ball1_[v]; }
  const B& ball2(Vertex v) const { return ball2_[v]; }
  uint64_t unions() const { return unions_; }

 protected:
  // Starts from the true balls of the graph with these edges.
  Neighbourhoods(size_t n, bool directed, const B& empty, std::span<const Edge> edges)
      : directed_(directed), in_neighbours_(n), ball1_(n, empty) {
    for (Vertex v = 0; v < n; ++v) ball1_[v].Add(v);
    for (const auto& [u, v] : edges) {
      AddEdge(u, v);
      ForEachArc(u, v, [&](Vertex x, Vertex y) { ball1_[x].Add(y); });
    }
    ball2_ = ball1_;
    for (const auto& [u, v] : edges) {
      ForEachArc(u, v, [&](Vertex x, Vertex y) { ball2_[x].Unite(ball1_[y]); });
    }
  }

  template <typename Visit>
  void ForEachArc(Vertex u, Vertex v, Visit visit) const {
    visit(u, v);
    if (!directed_) visit(v, u);
  }

  void AddEdge(Vertex u, Vertex v) {
    ForEachArc(u, v, [&](Vertex x, Vertex y) { in_neighbours_[y].push_back(x); });
  }

  // N(x), or the in-neighbours of x.
  const std::vector<Vertex>& in_neighbours(Vertex x) const { return in_neighbours_[x]; }

  void AddToBall1(Vertex x, Vertex y) {
    ball1_[x].Add(y);
    ++unions_;
  }
  void AddToBall2(Vertex z, Vertex y) {
    ball2_[z].Add(y);
    ++unions_;
  }
  // B2(z) <- B2(z) U B1(x)
  void Push(Vertex x, Vertex z) {
    ball2_[z].Unite(ball1_[x]);
    ++unions_;
  }

 private:
  bool directed_;
  std::vector<std::vector<Vertex>> in_neighbours_;
  std::vector<B> ball1_;
  std::vector<B> ball2_;
  uint64_t unions_ = 0;
};

// Algorithm 1: every update at once.
template <Ball B>
class Baseline : public Neighbourhoods<B> {
 public:
  Baseline(size_t n, bool directed, const B& empty, std::span<const Edge> initial_edges = {})
      : Neighbourhoods<B>(n, directed, empty, initial_edges) {}

  void Insert(Vertex u, Vertex v) {
    this->AddEdge(u, v);
    this->ForEachArc(u, v, [&](Vertex x, Vertex y) {
      this->AddToBall1(x, y);
      this->Push(y, x);  // The heavy update.
      for (const Vertex w : this->in_neighbours(x)) {
        if (w != y) this->AddToBall2(w, y);  // A light update.
      }
    });
  }
};

struct LazyParameters {
  double phi = 0.25;
  int k = 2;
  uint64_t seed = 0;
};

// Lazy-Alg(phi, k).
template <Ball B>
class LazyAlg : public Neighbourhoods<B> {
 public:
  // Algorithm 2: Init.
  LazyAlg(size_t n, bool directed, const B& empty, LazyParameters parameters,
          std::span<const Edge> initial_edges = {})
      : Neighbourhoods<B>(n, directed, empty, initial_edges),
        phi_(parameters.phi),
        k_(parameters.k),
        random_(parameters.seed),
        red_(n),
        black_(n) {
    for (const auto& [u, v] : initial_edges) {
      this->ForEachArc(u, v, [&](Vertex x, Vertex /*y*/) { ++black_[x]; });
    }
  }

  // Algorithm 3: Insert.
  void Insert(Vertex u, Vertex v) {
    this->AddEdge(u, v);
    this->ForEachArc(u, v, [&](Vertex x, Vertex y) {
      const std::vector<Vertex>& neighbours = this->in_neighbours(x);
      this->AddToBall1(x, y);
      this->Push(y, x);  // The heavy update.
      if (++red_[x] >= phi_ * black_[x]) {
        black_[x] += std::exchange(red_[x], 0);
        for (const Vertex z : neighbours) this->Push(x, z);
      } else if (!neighbours.empty()) {
        for (int i = 0; i < k_; ++i) this->Push(x, neighbours[random_() % neighbours.size()]);
      }
    });
  }

 private:
  double phi_;
  int k_;
  std::mt19937_64 random_;
  std::vector<uint32_t> red_;
  std::vector<uint32_t> black_;
};

}  // namespace twohop::reference
