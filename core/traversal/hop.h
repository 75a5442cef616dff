#pragma once

#include <cstdint>
#include <span>
#include <tuple>
#include <vector>

#include "core/traversal/list.h"
#include "core/traversal/numbering.h"

namespace twohop {

// One hop of a walk. Each source gives its weight to each of its neighbours, and the hop remembers
// which edges it followed. Its time and memory are in proportion to those, whatever the degrees.
//
// It takes the sources in order of falling priority, so a limit leaves out those that matter least.
// That order also makes the sums the same however the edges arrived, since equal terms may be added
// in any order.
class Hop : Traversal {
 public:
  struct Source {
    bool operator<(const Source& other) const {
      return std::tie(priority, weight, degree) <
             std::tie(other.priority, other.weight, other.degree);
    }

    double priority;
    double weight;
    Vertex vertex;
    uint32_t degree;
    uint32_t label = 0;  // For the caller.
  };

  struct Reached {
    Vertex vertex;
    double weight;
  };

  // A list that does not fit is read in part. A hub's table is in the order of a hash, so that is a
  // fair sample, though it depends on the order in which the edges came.
  struct Limits {
    uint64_t entries;
    uint64_t entries_of_one_list = UINT64_MAX;
  };

  // For each of some targets, the positions in sources() of those that gave it weight.
  struct Arrivals {
    std::span<const uint32_t> operator[](size_t target) const {
      if (starts.empty()) return {};
      return std::span(sources).subspan(starts[target], starts[target + 1] - starts[target]);
    }

    std::vector<uint32_t> starts;
    std::vector<uint32_t> sources;
  };

  explicit Hop(Query& query) : Traversal(query) {}
  Hop(const Hop&) = delete;
  ~Hop();

  // Call one of these, once. The second gives weight only to the vertices of `targets`, and reads
  // all of their lists, on the other side, in place of the sources'.
  void Spread(std::vector<Source> sources, Side side, Limits limits);
  void Gather(std::vector<Source> sources, std::vector<Source> targets, Side back);

  std::span<const Reached> reached() const { return reached_.items(); }
  double WeightOf(Vertex v) const;
  // Those that were read, in order.
  std::span<const Source> sources() const { return sources_.items(); }
  // `targets` are distinct.
  Arrivals ArrivalsAt(std::span<const Vertex> targets) const;

  uint64_t entries() const { return entries_; }
  // The sum of all that the sources gave.
  double total_weight() const { return total_weight_; }
  bool complete() const { return complete_; }
  // The share of the sources' weight that was passed on.
  double coverage() const { return coverage_; }

 private:
  // Appends up to `most` of the source's neighbours to steps_.
  void Read(const Source& source, Side side, uint64_t most);
  void EndSource(const Source& source, uint64_t degree);
  void AddUp();

  List<Source> sources_{query()};
  List<uint32_t> ends_{query()};  // For each source, where its steps end.
  // The edges that were followed. Each is first its end, and after AddUp that vertex's number.
  List<uint32_t> steps_{query()};
  Numbering numbering_;
  std::vector<double> weights_;  // By number.
  List<Reached> reached_{query()};
  uint64_t entries_ = 0;
  double total_weight_ = 0;
  bool complete_ = true;
  double coverage_ = 1;
};

}  // namespace twohop
