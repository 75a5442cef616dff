#include <algorithm>
#include <array>
#include <cmath>

#include "common/status.h"
#include "core/query/answering.h"
#include "core/sketch/jaccard_estimator.h"

namespace twohop {
namespace {

double ShareOf(double part, double whole) { return part <= 0 ? 0 : std::min(1.0, part / whole); }

// The rest follows from the similarity and the sizes. Each bound takes all three at their worst.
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
  // A vertex that a ball has not heard of yet will enlarge either the union or the intersection,
  // and one that is gone will shrink either.
  const double per_vertex = (1 + jaccard.value) / std::max(sizes, 1.0);
  const double unheard = (a.Unheard() + b.Unheard()) * per_vertex;
  const double doubted = (a.Doubted() + b.Doubted()) * per_vertex;
  jaccard.lower = std::max(0.0, jaccard.lower - doubted) / (1 + unheard);
  jaccard.upper = ShareOf(jaccard.upper + unheard, std::max(1 - doubted, 1e-9));
  return jaccard;
}

absl::StatusOr<JaccardAnswer> AnswerJaccard(Query& query, std::string_view u_id,
                                            std::string_view v_id) {
  const std::optional<Vertex> u = query.store().Find(u_id);
  const std::optional<Vertex> v = query.store().Find(v_id);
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

}  // namespace twohop
