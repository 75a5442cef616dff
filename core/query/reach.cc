// The size of the union of many balls.

#include <algorithm>
#include <vector>

#include "core/query/answer_each.h"
#include "core/query/long_search.h"
#include "core/query/overlap.h"
#include "core/query/vertex_lists.h"

namespace twohop {
namespace {

// The union of balls, by their sketches. It is at least its largest ball, and at most the sum of
// them all. That holds of the sizes that each is given alone too, so it never contradicts a size.
class UnionOfBalls {
 public:
  explicit UnionOfBalls(const Query& query)
      : query_(&query), sketch_(query.graph().options().registers) {}

  void Add(const Ball& ball) {
    Unite(sketch_, ball.sketch().ball());
    if (!HasAnchor() || IsBetterAnchor(query_->store(), ball.bounds().anchor, anchor_)) {
      anchor_ = ball.bounds().anchor;
    }
    least_ = std::max({least_, ball.size().least, ++balls_});
    most_ += ball.size().most;
    largest_ = std::max(largest_, ball.size().AsEstimate().value);
    sum_ += ball.size().AsEstimate().value;
    growth_ += ball.sketch().PendingGrowth();
    shrinkage_ += ball.sketch().PendingShrinkage();
    sizes_are_exact_ = sizes_are_exact_ && ball.size().exact();
  }

  bool sizes_are_exact() const { return sizes_are_exact_; }

  Count Size() const {
    const GraphReader& graph = query_->graph();
    const SizeEstimator& estimator = graph.store().estimator();
    Estimate size = estimator.WithInterval(estimator.Size(RegisterSumOf(sketch_)));
    // Each ball can be behind by only a share of its size, so the same holds for their union.
    if (HasAnchor()) {
      size = EstimateAroundAnchor(*query_, sketch_, anchor_,
                                  std::min(growth_, graph.options().phi * size.upper),
                                  std::min(shrinkage_, graph.MaxStaleShare() * size.value));
    }
    size.value = std::clamp(size.value, largest_, sum_);
    return Count::Within(size, least_, std::min(most_, graph.store().VertexCount()));
  }

 private:
  bool HasAnchor() const { return anchor_ != kNoVertex && !query_->WasDeleted(anchor_); }

  const Query* query_;
  std::vector<uint8_t> sketch_;
  Vertex anchor_ = kNoVertex;
  uint64_t balls_ = 0;
  uint64_t least_ = 0;  // These two are from the balls' certain bounds,
  uint64_t most_ = 0;
  double largest_ = 0;  // and these two from their sizes.
  double sum_ = 0;
  double growth_ = 0;
  double shrinkage_ = 0;
  bool sizes_are_exact_ = true;
};

absl::StatusOr<Count> ReachOf(Query& query, std::vector<Vertex> seeds) {
  if (query.mode() == Mode::kExact) {
    TWOHOP_ASSIGN(const SearchResult found, Search(query, seeds, Query::ScratchSet(0)));
    return Count::Exactly(found.size);
  }
  TWOHOP_TRY(query.FetchRemoteBalls(seeds));
  std::erase_if(seeds, [&](Vertex v) { return query.WasDeleted(v); });
  // One or two seeds get just what a size or a Jaccard query would say of them.
  if (seeds.size() == 1) return Ball(query, seeds[0]).size();
  if (seeds.size() == 2) {
    const JaccardAnswer overlap = OverlapOf(query, Ball(query, seeds[0]), Ball(query, seeds[1]));
    return overlap.exact ? Count::Exactly(static_cast<uint64_t>(overlap.union_size.value))
                         : Count::Within(overlap.union_size, 0, query.store().VertexCount());
  }

  UnionOfBalls all(query);
  for (const Vertex v : seeds) {
    TWOHOP_TRY(query.Yield());
    if (!query.WasDeleted(v)) all.Add(Ball(query, v));
  }
  const Count estimate = all.Size();
  if (estimate.exact() || !all.sizes_are_exact()) return estimate;
  constexpr size_t kMostCheapSeeds = 64;
  TWOHOP_ASSIGN(const std::optional<SearchResult> found,
                SearchWithin(query.cheap_work() * std::min(seeds.size(), kMostCheapSeeds), query,
                             seeds, Query::ScratchSet(0)));
  return found ? Count::Exactly(found->size) : estimate;
}

}  // namespace

absl::StatusOr<ReachAnswer> Graph::Reach(std::span<const std::string_view> ids,
                                         const QueryOptions& options) const {
  TWOHOP_TRY(CheckIds(ids, "vertex"));
  if (options.set == Neighbourhood::kL2) {
    return absl::InvalidArgumentError("reach is of B1 or B2, not of L2");
  }
  Query query(*this, options);
  std::vector<size_t> unknown;
  TWOHOP_ASSIGN(std::vector<Vertex> seeds, FindDistinct(query, ids, unknown));
  TWOHOP_ASSIGN(const Count reach, ReachOf(query, std::move(seeds)));
  return ReachAnswer{query.position(), reach.value,   reach.lower,
                     reach.upper,      reach.exact(), std::move(unknown)};
}

}  // namespace twohop
