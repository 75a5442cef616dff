// The size of the union of many balls.

#include <algorithm>
#include <vector>

#include "core/query/answer_each.h"
#include "core/query/long_search.h"
#include "core/query/overlap.h"
#include "core/query/three_hops.h"
#include "core/query/vertex_lists.h"

namespace twohop {
namespace {

// The union of balls, by their sketches. It is at least its largest ball, and at most the sum of
// them all. That holds of the sizes that each is given alone too, so it never contradicts a size.
class UnionOfBalls {
 public:
  explicit UnionOfBalls(const Query& query) : query_(&query), sketches_(query) {}

  void Add(const Ball& ball) {
    sketches_.Add(ball.sketch());
    if (!HasAnchor() || IsBetterAnchor(query_->view(), ball.bounds().anchor, anchor_)) {
      anchor_ = ball.bounds().anchor;
    }
    least_ = std::max({least_, ball.size().least, ++balls_});
    most_ += ball.size().most;
    largest_ = std::max(largest_, ball.size().AsEstimate().value);
    sum_ += ball.size().AsEstimate().value;
    sizes_are_exact_ = sizes_are_exact_ && ball.size().exact();
  }

  bool sizes_are_exact() const { return sizes_are_exact_; }

  Count Size() const {
    const GraphView& view = query_->view();
    const BallSketch all = sketches_.Result();
    Estimate size =
        HasAnchor()
            ? EstimateAroundAnchor(*query_, all.registers, anchor_, all.pending_growth,
                                   all.pending_shrinkage)
            : view.estimator().WithInterval(view.estimator().Size(RegisterSumOf(all.registers)));
    size.value = std::clamp(size.value, largest_, sum_);
    return Count::Within(size, least_, std::min(most_, view.VertexCount()));
  }

 private:
  bool HasAnchor() const { return anchor_ != kNoVertex && !query_->WasDeleted(anchor_); }

  const Query* query_;
  SketchUnion sketches_;
  Vertex anchor_ = kNoVertex;
  uint64_t balls_ = 0;
  uint64_t least_ = 0;  // These two are from the balls' certain bounds,
  uint64_t most_ = 0;
  double largest_ = 0;  // and these two from their sizes.
  double sum_ = 0;
  bool sizes_are_exact_ = true;
};

absl::StatusOr<Count> ReachOf(Query& query, std::vector<Vertex> seeds) {
  if (query.mode() == Mode::kExact) {
    TWOHOP_ASSIGN(const SearchResult found, Search(query, seeds, query.ScratchSet(0)));
    return Count::Exactly(found.size);
  }
  std::erase_if(seeds, [&](Vertex v) { return query.WasDeleted(v); });
  // One or two seeds get just what a size or a Jaccard query would say of them.
  std::optional<Ball> ball;
  if (seeds.size() == 1) {
    TWOHOP_TRY(MakeBall(query, seeds[0], ball));
    return ball->size();
  }
  if (seeds.size() == 2) {
    TWOHOP_ASSIGN(const JaccardAnswer overlap, OverlapOf(query, seeds[0], seeds[1]));
    return overlap.exact ? Count::Exactly(static_cast<uint64_t>(overlap.union_size.value))
                         : Count::Within(overlap.union_size, 0, query.view().VertexCount());
  }

  UnionOfBalls all(query);
  for (const Vertex v : seeds) {
    TWOHOP_TRY(query.Yield());
    if (query.WasDeleted(v)) continue;
    TWOHOP_TRY(MakeBall(query, v, ball));
    all.Add(*ball);
  }
  TWOHOP_TRY(query.CheckFetched());
  const Count estimate = all.Size();
  if (estimate.exact() || !all.sizes_are_exact()) return estimate;
  constexpr size_t kMostCheapSeeds = 64;
  TWOHOP_ASSIGN(const std::optional<SearchResult> found,
                SearchWithin(query.cheap_work() * std::min(seeds.size(), kMostCheapSeeds), query,
                             seeds, query.ScratchSet(0)));
  return found ? Count::Exactly(found->size) : estimate;
}

}  // namespace

absl::StatusOr<ReachAnswer> Graph::Reach(std::span<const std::string_view> ids,
                                         const QueryOptions& options) const {
  TWOHOP_TRY(CheckIds(ids, "vertex"));
  if (options.set == Neighbourhood::kL2) {
    return absl::InvalidArgumentError("reach is of N1, B1, B2 or B3, not of L2");
  }
  // A sketch of the seeds' 1-balls cannot tell which seeds are neighbours of other seeds.
  const bool needs_search = options.set == Neighbourhood::kN1;
  if (needs_search && options.mode == Mode::kSketch) {
    return absl::InvalidArgumentError(
        "the reach of set n1 needs a search, which mode sketch does not allow; use set b1");
  }
  TWOHOP_TRY(CheckQueryOptions(this->options(), options));
  const QueryOptions adjusted = needs_search ? BySearch(options) : options;
  Query query(*this, adjusted);
  return query.Run([&]() -> absl::StatusOr<ReachAnswer> {
    std::vector<size_t> unknown;
    TWOHOP_ASSIGN(std::vector<Vertex> seeds, FindDistinct(query, ids, unknown));
    TWOHOP_ASSIGN(const Count reach, ReachOf(query, std::move(seeds)));
    return ReachAnswer{query.position(), reach.value,   reach.lower,
                       reach.upper,      reach.exact(), std::move(unknown)};
  });
}

}  // namespace twohop
