#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "core/traversal/list.h"

namespace twohop {

// Spreads weight from one vertex along paths of two and three hops, and remembers how it got to
// each vertex. It reads no more adjacency entries than its budget, whatever the degrees.
//
// A hub gives each of its neighbours little weight and costs the most to read. So each hop takes
// its sources in order of falling weight for each entry, and a budget loses little. That order also
// makes the sums the same however the edges arrived, since equal terms may be added in any order.
class Walk : Traversal {
 public:
  // The kinds of path from the start v, each named by its last vertex. In an undirected graph the
  // first two are the same, and only kOnward is walked.
  enum Leg : uint8_t {
    kOnward,     // v→a→x
    kAlongside,  // v→a←b
    kThird,      // v→a←b→x
  };

  struct Reached {
    Vertex vertex;
    std::array<double, 3> weight{};                             // By Leg.
    std::array<uint32_t, 3> last_step = {kNone, kNone, kNone};  // By Leg, in steps_.
  };

  // What a neighbour a gives to each vertex beyond it, given how many edges lead on from it, and
  // how many it has in all.
  using WeightOf = double (*)(uint64_t onward, uint64_t all);
  static double EqualShare(uint64_t onward, uint64_t /*all*/) {
    return 1.0 / static_cast<double>(onward);
  }

  // What to do with the adjacency lists that do not fit the budget.
  enum class Overflow : uint8_t {
    kSample,  // Read a part, which depends on the order in which the edges came.
    kSkip,    // Read none, nor any of the same length, so that the walk depends only on the edges.
  };

  Walk(Query& query, Vertex start, uint64_t budget, Overflow overflow)
      : Traversal(query), start_(start), budget_(budget), overflow_(overflow) {}
  ~Walk();

  // Each of these spends at most 1 / `parts` of the budget that is left. Call them in this order.
  void FirstHop(uint64_t parts);
  void SecondHop(Leg leg, WeightOf weight_of, uint64_t parts);
  void ThirdHop();

  // The leg that holds the vertices that share a neighbour with the start.
  Leg alongside() const { return query().directed() ? kAlongside : kOnward; }
  // These may include the start and its neighbours.
  std::span<const Reached> reached() const { return reached_.items(); }
  // No path was left out for lack of budget.
  bool complete() const { return complete_; }
  // The query's options have kept some path from going on.
  bool filtered() const { return filtered_; }

  // The start's neighbours on the paths to `target`, each with the weight that came through it.
  // Those of two hops count only if `onward`.
  std::vector<std::pair<Vertex, double>> Via(const Reached& target, bool onward) const;

 private:
  static constexpr uint32_t kNone = UINT32_MAX;

  struct Source {
    bool operator<(const Source& other) const {
      return std::pair(priority, weight) < std::pair(other.priority, other.weight);
    }

    double priority;
    double weight;  // What it gives to each of its neighbours.
    Vertex vertex;
    uint32_t degree;
    uint32_t reached = kNone;  // For the third hop: its own place in reached_.
  };
  // One edge that was followed. The steps to one vertex on one leg form a linked list.
  struct Step {
    uint32_t source;  // In sources_.
    uint32_t previous;
  };

  bool GoesOnThrough(Vertex v, Side side);
  static void KeepWhatFits(std::vector<Source>& sources, uint64_t allowance);
  void Spread(std::vector<Source> sources, Leg leg, uint64_t allowance);
  // `first_step` is the first that came from the current source.
  void AddStep(Vertex to, Leg leg, size_t first_step);
  bool MakeRoom(size_t entries, size_t sources);

  Vertex start_;
  uint64_t budget_;  // What is left of it.
  Overflow overflow_;
  bool complete_ = true;
  bool filtered_ = false;
  List<Vertex> neighbours_{query()};
  List<Source> sources_{query()};  // Those that were read, in order.
  List<Step> steps_{query()};
  List<Reached> reached_{query()};
  absl::flat_hash_map<Vertex, uint32_t> index_;  // Into reached_.
};

}  // namespace twohop
