// The size of the union of many balls.

#include <algorithm>
#include <vector>

#include "core/query/overlap.h"
#include "core/query/vertex_lists.h"
#include "core/traversal/answer_each.h"
#include "core/traversal/loops.h"

namespace twohop {
namespace {

// The union of balls, by their sketches. It is at least its largest ball, and at most the sum of
// them all. That holds of the sizes that each is given alone too, so it never contradicts a size.
class UnionOfBalls {
 public:
  explicit UnionOfBalls(Query& query) : query_(&query), sketches_(query), anchor_(query) {}

  void Add(const Ball& ball) {
    sketches_.Add(ball.sketch());
    const std::optional<Vertex> best = anchor_.get();
    if (!best || IsBetterAnchor(query_->view(), ball.bounds().anchor, *best))
      anchor_.set(ball.bounds().anchor);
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
    const std::optional<Vertex> anchor = anchor_.get();
    Estimate size =
        anchor ? EstimateAroundAnchor(*query_, all.registers, *anchor, all.pending_growth,
                                      all.pending_shrinkage)
               : view.estimator().WithInterval(view.estimator().Size(RegisterSumOf(all.registers)));
    size.value = std::clamp(size.value, largest_, sum_);
    return Count::Within(size, least_, std::min(most_, view.VertexCount()));
  }

 private:
  const Query* query_;
  SketchUnion sketches_;
  HeldVertex anchor_;
  uint64_t balls_ = 0;
  uint64_t least_ = 0;  // These two are from the balls' certain bounds,
  uint64_t most_ = 0;
  double largest_ = 0;  // and these two from their sizes.
  double sum_ = 0;
  bool sizes_are_exact_ = true;
};

Count ReachOf(Query& query, std::span<const Vertex> seeds) {
  if (query.mode() == Mode::kExact) return Count::Exactly(Search(query, seeds).size());
  // One or two seeds get just what a size or a Jaccard query would say of them.
  if (seeds.size() == 1) return Ball(query, seeds[0]).size();
  if (seeds.size() == 2) {
    const JaccardAnswer overlap = OverlapOf(query, seeds[0], seeds[1]);
    return overlap.exact ? Count::Exactly(static_cast<uint64_t>(overlap.union_size.value))
                         : Count::Within(overlap.union_size, 0, query.view().VertexCount());
  }

  UnionOfBalls all(query);
  for (const Vertex v : Each(query, seeds)) all.Add(Ball(query, v));
  const Count estimate = all.Size();
  if (estimate.exact() || !all.sizes_are_exact()) return estimate;
  constexpr size_t kMostCheapSeeds = 64;
  const std::optional<uint64_t> counted =
      SizeWithin(query.cheap_work() * std::min(seeds.size(), kMostCheapSeeds), query, seeds);
  return counted ? Count::Exactly(*counted) : estimate;
}

ReachAnswer AnswerReach(Query& query, std::span<const std::string_view> ids) {
  std::vector<size_t> unknown;
  const Count reach = ReachOf(query, FindDistinct(query, ids, unknown));
  return {query.position(), reach.value,   reach.lower,
          reach.upper,      reach.exact(), std::move(unknown)};
}

}  // namespace

absl::StatusOr<ReachAnswer> Graph::Reach(std::span<const std::string_view> ids,
                                         const QueryOptions& options) const {
  TWOHOP_TRY(CheckIds(ids, "vertex"));
  TWOHOP_TRY(CheckChoosesNoMembers(options));
  if (options.set == Neighbourhood::kL2) {
    return absl::InvalidArgumentError("reach is of N1, B1, B2 or B3, not of L2");
  }
  // A sketch of the seeds' 1-balls cannot tell which seeds are neighbours of other seeds.
  const bool needs_search = options.set == Neighbourhood::kN1;
  if (needs_search && options.mode == Mode::kSketch) {
    return absl::InvalidArgumentError(
        "the reach of set n1 needs a search, which mode sketch does not allow; use set b1");
  }
  return Query::Run<ReachAnswer>(
      *this, needs_search ? BySearch(options) : options,
      [&](Query& query) { return query.Step([&] { return AnswerReach(query, ids); }); });
}

}  // namespace twohop
