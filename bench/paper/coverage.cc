#include "bench/paper/coverage.h"

#include <absl/container/flat_hash_map.h>

namespace twohop::bench {
namespace {

// An exact set that takes a union in constant time. A 1-ball only ever grows at its end, so a
// 2-ball need only remember how long each neighbour's 1-ball was at their last union. To save
// memory, only the sampled vertices remember anything.
class PrefixUnion {
 public:
  explicit PrefixUnion(const std::vector<bool>& sampled) : sampled_(&sampled) {}

  // A ball's first member is its centre.
  void Add(uint32_t v) {
    if (members_++ == 0) centre_ = v;
  }
  void Unite(const PrefixUnion& one_ball) {
    if ((*sampled_)[centre_]) prefix_lengths_[one_ball.centre_] = one_ball.members_ - 1;
  }

  size_t Size(const PlainGraph& graph, VertexSet& scratch) const {
    scratch.Add(centre_);
    for (const auto& [x, neighbours] : prefix_lengths_) {
      scratch.Add(x);
      for (const uint32_t y : graph.Neighbours(x).first(neighbours)) scratch.Add(y);
    }
    return scratch.Take().size();
  }

 private:
  const std::vector<bool>* sampled_;
  uint32_t centre_ = 0;
  uint32_t members_ = 0;
  absl::flat_hash_map<uint32_t, uint32_t> prefix_lengths_;
};

}  // namespace

std::map<int, std::vector<double>> LazySizes(const Workload& workload,
                                             std::span<const uint32_t> sample,
                                             reference::LazyParameters parameters) {
  std::vector<bool> sampled(workload.vertices);
  for (const uint32_t v : sample) sampled[v] = true;
  const PlainGraph graph(workload, workload.edges.size());
  VertexSet scratch(workload.vertices);

  size_t done = workload.edges.size() / 5;
  reference::LazyAlg<PrefixUnion> lazy(workload.vertices, workload.directed, PrefixUnion(sampled),
                                       parameters, std::span(workload.edges).first(done));
  std::map<int, std::vector<double>> sizes;
  for (int percent = 20; percent <= 100; percent += 10) {
    for (; done < workload.edges.size() * percent / 100; ++done) {
      lazy.Insert(workload.edges[done].first, workload.edges[done].second);
    }
    for (const uint32_t v : sample)
      sizes[percent].push_back(static_cast<double>(lazy.ball2(v).Size(graph, scratch)));
  }
  return sizes;
}

}  // namespace twohop::bench
