#include "core/traversal/shortest_path.h"

#include <algorithm>

#include "core/traversal/best_vertices.h"
#include "core/traversal/list.h"
#include "core/traversal/loops.h"
#include "core/traversal/vertex_set.h"

namespace twohop {
namespace {

// A breadth-first search from one end of the path. Each of its methods is a step.
class HalfSearch : Traversal {
 public:
  HalfSearch(Query& query, Vertex end, Side side) : Traversal(query), end_(end), side_(side) {
    Reach({&end, 1});
  }

  uint64_t hops() const { return starts_.size() - 2; }
  // The adjacency entries that the next hop would read.
  uint64_t work() const { return work_; }

  // Takes a hop, and returns the first of the new vertices at which it meets `other`.
  std::optional<Vertex> Hop(const HalfSearch& other) {
    const std::vector<Vertex> next = query().Step([&] { return Beyond(AtHop(hops())); });
    const std::optional<Vertex> met = FirstOf(next, [&](Vertex y) {
      return other.seen_.Contains(y) && (y == other.end_ || query().GoesOnThrough(y));
    });
    if (!met) Reach(next);
    return met;
  }

  // The vertices between `x` and this end, with the end but not x, which is `hops` from it.
  // Returns fewer than that many if an edge has been deleted meanwhile.
  std::vector<Vertex> WayBack(Vertex x, uint64_t hops) const {
    std::vector<Vertex> way;
    for (; hops > 0; --hops) {
      const std::optional<Vertex> before = FirstOf(AtHop(hops - 1), [&](Vertex y) {
        return MayLeave(y) && query().Neighbours(y, side_).Contains(x);
      });
      if (!before) break;
      way.push_back(x = *before);
    }
    return way;
  }

  // How far a vertex that it has reached is from this end.
  uint64_t HopsTo(Vertex x) const {
    const auto place = std::ranges::find(reached_.items(), x) - reached_.items().begin();
    return std::ranges::upper_bound(starts_, static_cast<size_t>(place)) - starts_.begin() - 1;
  }

 private:
  std::span<const Vertex> AtHop(uint64_t hop) const {
    return std::span(reached_.items()).subspan(starts_[hop], starts_[hop + 1] - starts_[hop]);
  }
  bool MayLeave(Vertex x) const { return x == end_ || query().GoesOnThrough(x); }

  void Reach(std::span<const Vertex> vertices) {
    seen_.AdmitNewVertices();
    for (const Vertex y : Each(query(), vertices, Reads::kNothing)) {
      if (seen_.Add(y)) reached_.Add(y);
    }
    starts_.push_back(reached_.size());
    work_ = query().Step([&] {
      uint64_t work = 0;
      for (const Vertex x : Each(query(), AtHop(hops()), Reads::kDegree))
        work += MayLeave(x) ? query().Neighbours(x, side_).size() : 0;
      return work;
    });
  }

  std::vector<Vertex> Beyond(std::span<const Vertex> frontier) const {
    List<Vertex> next(query());
    VertexSet listed(query());
    for (const Vertex x : Each(query(), frontier, Reads::kDegree)) {
      if (!MayLeave(x) || !query().Charge(query().Neighbours(x, side_).size())) continue;
      for (const Vertex y : EachNeighbour(query(), x, {.side = side_})) {
        if (!seen_.Contains(y) && listed.Add(y)) next.Add(y);
      }
    }
    return next.Take();
  }

  // The vertex with the first id among those that pass the test.
  std::optional<Vertex> FirstOf(std::span<const Vertex> vertices, auto test) const {
    return query().Step([&]() -> std::optional<Vertex> {
      BestVertices first(query(), 1);
      for (const Vertex y : Each(query(), vertices, Reads::kNothing)) {
        if (test(y)) first.Offer(y, 0);
      }
      const auto best = first.Take();
      return best.empty() ? std::nullopt : std::optional(best[0].vertex);
    });
  }

  Vertex end_;
  Side side_;
  VertexSet seen_{query()};
  List<Vertex> reached_{query()};     // Nearest first.
  std::vector<size_t> starts_ = {0};  // Where each hop's vertices start in that, and its end.
  uint64_t work_ = 0;
};

class PathSearch : Traversal {
 public:
  explicit PathSearch(Query& query) : Traversal(query) {}

  std::vector<Vertex> Run(Vertex from, Vertex to, uint64_t max_hops) const {
    constexpr int kAttempts = 4;
    for (int attempt = 0; attempt < kAttempts; ++attempt) {
      if (std::optional<std::vector<Vertex>> path = Attempt(from, to, max_hops)) return *path;
    }
    pacer().Check(absl::UnavailableError("the graph changes too fast for this query; ask again"));
    return {};
  }

 private:
  // Returns nothing if the path that it found has been broken meanwhile.
  std::optional<std::vector<Vertex>> Attempt(Vertex from, Vertex to, uint64_t max_hops) const {
    HalfSearch ahead(query(), from, Side::kAhead);
    HalfSearch behind(query(), to, Side::kBehind);
    while (ahead.hops() + behind.hops() < max_hops && ahead.work() > 0 && behind.work() > 0) {
      const bool forward = ahead.work() <= behind.work();
      HalfSearch& moving = forward ? ahead : behind;
      const HalfSearch& other = forward ? behind : ahead;
      const std::optional<Vertex> met = moving.Hop(other);
      if (!met) continue;

      const uint64_t beyond = other.HopsTo(*met);
      std::vector<Vertex> path = moving.WayBack(*met, moving.hops() + 1);
      std::ranges::reverse(path);
      path.push_back(*met);
      std::ranges::copy(other.WayBack(*met, beyond), std::back_inserter(path));
      if (!forward) std::ranges::reverse(path);
      const bool is_whole = path.size() == moving.hops() + beyond + 2 &&
                            std::ranges::none_of(path, [&](Vertex x) { return WasDeleted(x); });
      return is_whole ? std::optional(path) : std::nullopt;
    }
    return std::vector<Vertex>();
  }
};

}  // namespace

std::vector<Vertex> ShortestPath(Query& query, Vertex from, Vertex to, uint64_t max_hops) {
  return from == to ? std::vector{from} : PathSearch(query).Run(from, to, max_hops);
}

}  // namespace twohop
