#include "core/query/overlap.h"

#include <algorithm>
#include <cmath>

#include "core/query/cheap_counts.h"
#include "core/sketch/jaccard_estimator.h"

namespace twohop {
namespace {

// A share of nothing is 0, so two empty sets are not alike.
double ShareOf(double part, double whole) { return part <= 0 ? 0 : std::min(1.0, part / whole); }

uint64_t Excess(uint64_t a, uint64_t b) { return a > b ? a - b : 0; }

double SharedAt(double jaccard, double size_a, double size_b) {
  return std::min({(size_a + size_b) * jaccard / (1 + jaccard), size_a, size_b});
}

// N1 has no sketch of its own. Two 1-balls share the same vertices as the two N1, and also each of
// the two vertices that is a neighbour of the other.
Estimate JaccardOfNeighbours(const GraphView& view, const Ball& a, const Ball& b) {
  const auto size_a = static_cast<double>(a.degree());
  const auto size_b = static_cast<double>(b.degree());
  const int ends = (view.InOneBall(a.vertex(), b.vertex()) ? 1 : 0) +
                   (view.InOneBall(b.vertex(), a.vertex()) ? 1 : 0);
  const auto without_ends = [&](double jaccard) {
    const double shared = SharedAt(jaccard, size_a + 1, size_b + 1) - ends;
    return ShareOf(shared, size_a + size_b - shared);
  };
  const Estimate balls =
      EstimateJaccard(a.sketch().ball(), b.sketch().ball(), size_a + 1, size_b + 1);
  return {without_ends(balls.value), without_ends(balls.lower), without_ends(balls.upper)};
}

Estimate JaccardBySketch(const Query& query, const Ball& a, const Ball& b) {
  const Neighbourhood set = query.set();
  const SetSketch& of_a = a.sketch();
  const SetSketch& of_b = b.sketch();
  const auto size_a = static_cast<double>(a.size().value);
  const auto size_b = static_cast<double>(b.size().value);
  Estimate jaccard;
  if (set == Neighbourhood::kL2) {
    jaccard = EstimateMaskedJaccard(
        CompareMasked(of_a.ball(), of_a.mask(), of_b.ball(), of_b.mask()), of_a.ball().size());
  } else if (set == Neighbourhood::kN1) {
    jaccard = JaccardOfNeighbours(query.view(), a, b);
  } else {
    jaccard = EstimateJaccard(of_a.ball(), of_b.ball(), size_a, size_b);
  }
  // A vertex that has not reached a sketch yet will enlarge either the union or the intersection,
  // and a deleted one that is still in a sketch will shrink one of them.
  const double per_vertex = (1 + jaccard.value) / std::max(size_a + size_b, 1.0);
  const double growth = (of_a.PendingGrowth() + of_b.PendingGrowth()) * per_vertex;
  const double shrinkage = (of_a.PendingShrinkage() + of_b.PendingShrinkage()) * per_vertex;
  jaccard.lower = std::max(0.0, jaccard.lower - shrinkage) / (1 + growth);
  jaccard.upper = ShareOf(jaccard.upper + growth, std::max(1 - shrinkage, 1e-9));
  return jaccard;
}

// If a's anchor is in B1 of the other vertex, both 2-balls contain the anchor's 1-ball.
uint64_t SharedThroughAnchor(const Query& query, const Ball& a, const Ball& b) {
  const Vertex anchor = a.bounds().anchor;
  if (HopsOf(query.set()) == 1 || !query.view().InOneBall(b.vertex(), anchor)) return 0;
  const uint64_t one_ball = query.view().Out(anchor).size() + 1;
  return query.set() != Neighbourhood::kL2 ? one_ball
                                           : Excess(one_ball, a.degree() + b.degree() + 2);
}

// Completes an answer. `jaccard` is an interval for the similarity that is known by other means.
// The other intervals take the sizes and the intersection each at its worst.
JaccardAnswer AnswerFrom(const Count& size_a, const Count& size_b, const Count& shared,
                         const Estimate& jaccard, uint64_t vertices) {
  const Estimate a = size_a.AsEstimate();
  const Estimate b = size_b.AsEstimate();
  const Estimate both = shared.AsEstimate();
  const auto around = [](double value, double lower, double upper) {
    return Estimate{value, std::min(value, lower), std::max(value, upper)};
  };
  const auto union_at = [&](double j, double one, double other, double in_both) {
    return one + other - std::clamp(SharedAt(j, one, other), both.lower, in_both);
  };
  const Estimate either =
      around(a.value + b.value - both.value,
             std::max({std::floor(union_at(jaccard.upper, a.lower, b.lower, both.upper)), a.lower,
                       b.lower}),
             std::min(std::ceil(union_at(jaccard.lower, a.upper, b.upper, both.upper)),
                      static_cast<double>(vertices)));
  const Estimate similarity = around(ShareOf(both.value, either.value),
                                     std::max(jaccard.lower, ShareOf(both.lower, either.upper)),
                                     std::min(jaccard.upper, ShareOf(both.upper, either.lower)));
  // The share of A that lies in B is J (|A| + |B|) / ((1 + J) |A|).
  const auto contained = [&](double j, double of_a, double of_b) {
    return ShareOf(SharedAt(j, std::max(of_a, 1.0), of_b), std::max(of_a, 1.0));
  };
  const double containment = ShareOf(both.value, a.value);
  const bool exact = size_a.exact() && size_b.exact() && shared.exact();
  return {
      .u_known = true,
      .v_known = true,
      .jaccard = similarity.value,
      .lower = similarity.lower,
      .upper = similarity.upper,
      .exact = exact,
      .intersection = both,
      .union_size = either,
      .containment = around(
          containment,
          size_a.exact() && shared.exact()
              ? containment
              : std::max(ShareOf(both.lower, a.upper), contained(jaccard.lower, a.upper, b.lower)),
          std::min(ShareOf(both.upper, a.lower), contained(jaccard.upper, a.lower, b.upper)))};
}

}  // namespace

JaccardAnswer OverlapOf(Query& query, const Ball& a, const Ball& b) {
  const Count& size_a = a.size();
  const Count& size_b = b.size();
  // Deletions may have run between the making of two 3-balls.
  const uint64_t vertices = std::max({query.view().VertexCount(), size_a.upper, size_b.upper});
  if (a.vertex() == b.vertex()) {
    JaccardAnswer same =
        AnswerFrom(size_a, size_b, size_a, {0, size_a.lower > 0 ? 1.0 : 0, 1}, vertices);
    same.union_size = same.intersection;
    return same;
  }

  uint64_t least = std::max({SharedThroughAnchor(query, a, b), SharedThroughAnchor(query, b, a),
                             Excess(size_a.least + size_b.least, vertices)});
  uint64_t most = std::min(size_a.most, size_b.most);
  for (const auto& [listed, other] : {std::pair(&a, &b), std::pair(&b, &a)}) {
    if (least == most) break;
    const std::optional<uint64_t> shared = CountSharedIfCheap(
        query, listed->vertex(), listed->bounds(), other->vertex(), other->bounds());
    if (shared) least = most = *shared;
  }

  Estimate jaccard{0, 0, 1};
  Count shared = Count::Exactly(least);
  if (least < most) {
    // The larger set goes first, so that the answer is the same for the pair in either order.
    const bool swap = size_a.value < size_b.value;
    jaccard = JaccardBySketch(query, swap ? b : a, swap ? a : b);
    const Estimate of_a = size_a.AsEstimate();
    const Estimate of_b = size_b.AsEstimate();
    shared = Count::Within({SharedAt(jaccard.value, of_a.value, of_b.value),
                            SharedAt(jaccard.lower, of_a.lower, of_b.lower),
                            SharedAt(jaccard.upper, of_a.upper, of_b.upper)},
                           least, most);
  }
  // The sizes are those that every other query gives. If they leave no room for this intersection,
  // it gives way, and its interval stretches to hold both values.
  shared.value = std::clamp(shared.value, Excess(size_a.value + size_b.value, vertices),
                            std::min(size_a.value, size_b.value));
  shared.lower = std::min(shared.lower, shared.value);
  shared.upper = std::max(shared.upper, shared.value);
  shared.least = std::min(shared.least, shared.value);
  shared.most = std::max(shared.most, shared.value);
  return AnswerFrom(size_a, size_b, shared, jaccard, vertices);
}

JaccardAnswer OverlapOf(Query& query, Vertex u, Vertex v) {
  if (query.mode() != Mode::kExact) {
    const Ball a(query, u);
    const Ball b(query, v);
    const JaccardAnswer overlap = OverlapOf(query, a, b);
    // The cheap counts do not go three hops, so two small 3-balls are searched here.
    const auto is_small = [&](const Ball& ball) {
      return ball.size().exact() && ball.size().value <= query.cheap_work() + 1;
    };
    if (overlap.exact || query.set() != Neighbourhood::kB3 || !is_small(a) || !is_small(b)) {
      return overlap;
    }
  }
  const Search from_u(query, u);
  return OverlapOf(from_u, Search(query, v));
}

JaccardAnswer OverlapOf(const Search& a, const Search& b) {
  return AnswerFrom(Count::Exactly(a.size()), Count::Exactly(b.size()),
                    Count::Exactly(a.set().CountShared(b.set())), {0, 0, 1}, a.size() + b.size());
}

}  // namespace twohop
