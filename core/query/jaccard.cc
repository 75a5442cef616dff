#include "core/query/jaccard.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/query/answer_each.h"
#include "core/sketch/jaccard_estimator.h"

namespace twohop {
namespace {

double ShareOf(double part, double whole) { return part <= 0 ? 0 : std::min(1.0, part / whole); }

// Derives the intersection, union and containment from the similarity and the two sizes. Each end
// of an interval takes all three at their worst.
JaccardAnswer OverlapOf(const Estimate& jaccard, const Estimate& a, const Estimate& b, bool exact) {
  const auto shared = [](double j, double size_a, double size_b) {
    return std::min({std::round((size_a + size_b) * j / (1 + j)), size_a, size_b});
  };
  const Estimate both{shared(jaccard.value, a.value, b.value),
                      shared(jaccard.lower, a.lower, b.lower),
                      shared(jaccard.upper, a.upper, b.upper)};
  const auto either = [&](double j, double size_a, double size_b) {
    return size_a + size_b - shared(j, size_a, size_b);
  };
  const auto contained = [&](double j, double size_a, double size_b) {
    const double some_of_a = std::clamp(1.0, size_a, std::max(size_a, a.upper));
    return ShareOf(shared(j, some_of_a, size_b), some_of_a);
  };
  const double containment = ShareOf(both.value, a.value);
  return {.u_known = true,
          .v_known = true,
          .jaccard = jaccard.value,
          .lower = jaccard.lower,
          .upper = jaccard.upper,
          .exact = exact,
          .intersection = both,
          .union_size = {either(jaccard.value, a.value, b.value),
                         either(jaccard.upper, a.lower, b.lower),
                         either(jaccard.lower, a.upper, b.upper)},
          .containment = {containment,
                          std::min(containment, contained(jaccard.lower, a.upper, b.lower)),
                          std::max(containment, contained(jaccard.upper, a.lower, b.upper))}};
}

absl::StatusOr<JaccardAnswer> AnswerJaccard(Query& query, const Graph::IdPair& pair) {
  const std::optional<Vertex> u = query.store().Find(pair.first);
  const std::optional<Vertex> v = query.store().Find(pair.second);
  if (!u || !v) return JaccardAnswer{.u_known = u.has_value(), .v_known = v.has_value()};
  TWOHOP_ASSIGN(const bool search, query.ShouldSearch(std::array{*u, *v}));
  if (!search) {
    const SetSketch a(query, *u);
    const SetSketch b(query, *v);
    return OverlapOf(JaccardBySketch(a, b, query.set()), a.Size(), b.Size(), false);
  }
  const ExactSet& a = query.Search(*u, 0);
  const ExactSet& b = query.Search(*v, 1);
  const uint64_t size_a = a.Count();
  const uint64_t size_b = b.Count();
  return OverlapOf(Exactly(JaccardOf(size_a, size_b, a.CountSharedWith(b))),
                   Exactly(static_cast<double>(size_a)), Exactly(static_cast<double>(size_b)),
                   true);
}

}  // namespace

Estimate JaccardBySketch(const SetSketch& a, const SetSketch& b, Neighbourhood set) {
  const double sizes = a.Size().value + b.Size().value;
  Estimate jaccard;
  if (set == Neighbourhood::kL2) {
    jaccard = EstimateMaskedJaccard(CompareMasked(a.ball(), a.mask(), b.ball(), b.mask()),
                                    a.ball().size());
  } else if (set == Neighbourhood::kB1) {
    jaccard = EstimateJaccard(a.ball(), b.ball(), a.Size().value, b.Size().value);
  } else {
    jaccard = EstimateJaccard(a.ball(), b.ball(), a.RawSize(), b.RawSize());
  }
  // A vertex that has not reached a sketch yet will enlarge either the union or the intersection,
  // and a deleted one that is still in a sketch will shrink one of them.
  const double per_vertex = (1 + jaccard.value) / std::max(sizes, 1.0);
  const double growth = (a.PendingGrowth() + b.PendingGrowth()) * per_vertex;
  const double shrinkage = (a.PendingShrinkage() + b.PendingShrinkage()) * per_vertex;
  jaccard.lower = std::max(0.0, jaccard.lower - shrinkage) / (1 + growth);
  jaccard.upper = ShareOf(jaccard.upper + growth, std::max(1 - shrinkage, 1e-9));
  return jaccard;
}

absl::StatusOr<JaccardAnswers> Graph::Jaccards(std::span<const IdPair> pairs,
                                               const QueryOptions& options) const {
  return AnswerEach<JaccardAnswers>(*this, pairs, "pair", options, AnswerJaccard);
}

}  // namespace twohop
