#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "core/traversal/vertex_set.h"

namespace twohop {

struct SearchOptions {
  std::optional<Neighbourhood> set;  // The query's, unless it is given.
  // It gives up before a hop that would take it past this many adjacency entries.
  uint64_t budget = UINT64_MAX;
  bool listed = false;  // members() and AtHop() are wanted.
  // The caller knows that it reads little, and needs the graph to stay as it is for as long as the
  // search lives.
  bool brief = false;
  Vertex skipped = kNoVertex;  // No path goes on through this vertex.
};

// The union of the seeds' sets, by a breadth-first search that reads each vertex's adjacency once.
//
// Unless it is brief, it lets changes in as it goes, even in the middle of a hub. It follows every
// edge that is there throughout, and may follow those that come or go meanwhile. Vertices that are
// added meanwhile are left out. In Mode::kExact it counts against the limit on exact work.
class Search : Traversal {
 public:
  // The seeds are distinct.
  Search(Query& query, std::span<const Vertex> seeds, const SearchOptions& options = {});
  Search(Query& query, Vertex seed, const SearchOptions& options = {})
      : Search(query, std::span(&seed, 1), options) {}

  // Whether it kept within its budget. If not, the rest mean nothing.
  bool complete() const { return complete_; }
  const VertexSet& set() const { return set_; }
  uint64_t size() const { return size_; }
  // The vertices one hop from the seeds. For one seed, this is its degree.
  uint64_t neighbours() const { return starts_[2] - starts_[1]; }

  // The members, nearest first, and those that are this many hops from the nearest seed.
  std::span<const Vertex> members() const { return std::span(list()).subspan(starts_[first_hop_]); }
  std::span<const Vertex> AtHop(uint32_t hop) const {
    return std::span(list()).subspan(starts_[hop],
                                     hop < first_hop_ ? 0 : starts_[hop + 1] - starts_[hop]);
  }

 private:
  const std::vector<Vertex>& list() const { return set_.set_.list; }
  // The frontier of each of these is the vertices at `hop`.
  bool Afford(uint32_t hop, uint64_t& budget);
  template <typename Visit>
  void Expand(uint32_t hop, Visit visit);
  void AddAndList(std::span<const Vertex> slots);

  Pacer::Hold hold_;
  VertexSet set_;
  Vertex skipped_;
  uint32_t first_hop_ = 0;          // The vertices that are nearer than this are not members.
  std::array<size_t, 5> starts_{};  // Where each hop's vertices start in list().
  uint64_t size_ = 0;
  bool complete_ = false;
};

// The size of the union of the seeds' sets, or nothing if that would read more than `budget`.
inline std::optional<uint64_t> SizeWithin(uint64_t budget, Query& query,
                                          std::span<const Vertex> seeds) {
  const Search search(query, seeds, {.budget = budget});
  return search.complete() ? std::optional(search.size()) : std::nullopt;
}

}  // namespace twohop
