#include <algorithm>

#include "core/query/answering.h"
#include "core/query/two_ball.h"
#include "core/sketch/jaccard_estimator.h"

namespace twohop {
namespace {

Estimate JaccardBySketch(const Query& query, Vertex u, Vertex v) {
  const TwoBall a(query.engine(), u);
  const TwoBall b(query.engine(), v);
  const double size_a = query.store().estimator().Size(a.tally());
  const double size_b = query.store().estimator().Size(b.tally());
  Estimate jaccard = EstimateJaccard(a.registers(), b.registers(), size_a, size_b);

  // A vertex that a ball has not heard of yet will enlarge either the union or the intersection.
  const double unheard = a.Unheard(size_a) + b.Unheard(size_b);
  const double share_of_union = unheard * (1 + jaccard.value) / (size_a + size_b);
  jaccard.lower /= 1 + share_of_union;
  jaccard.upper = std::min(1.0, jaccard.upper + share_of_union);
  return jaccard;
}

Estimate JaccardBySearch(const Query& query, Vertex u, Vertex v) {
  const ExactBall& a = query.Search(u, 0);
  const ExactBall& b = query.Search(v, 1);
  const uint64_t shared = a.SharedWith(b);
  const double jaccard =
      static_cast<double>(shared) / static_cast<double>(a.size() + b.size() - shared);
  return {jaccard, jaccard, jaccard};
}

}  // namespace

absl::StatusOr<JaccardAnswer> AnswerJaccard(Query& query, std::string_view u_id,
                                            std::string_view v_id) {
  const std::optional<Vertex> u = query.store().Find(u_id);
  const std::optional<Vertex> v = query.store().Find(v_id);
  if (!u || !v) return JaccardAnswer{.u_known = u.has_value(), .v_known = v.has_value()};

  const absl::StatusOr<bool> search = query.ShouldSearch({*u, *v});
  if (!search.ok()) return search.status();
  const Estimate jaccard =
      *search ? JaccardBySearch(query, *u, *v) : JaccardBySketch(query, *u, *v);
  return JaccardAnswer{.u_known = true,
                       .v_known = true,
                       .jaccard = jaccard.value,
                       .lower = jaccard.lower,
                       .upper = jaccard.upper,
                       .exact = *search};
}

}  // namespace twohop
