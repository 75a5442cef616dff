// The similarity and the overlap of pairs of neighbourhoods.

#include "core/query/answer_each.h"
#include "core/query/overlap.h"

namespace twohop {
namespace {

absl::StatusOr<JaccardAnswer> AnswerJaccard(Query& query, const Graph::IdPair& pair) {
  const std::optional<Vertex> u = query.Find(pair.first);
  const std::optional<Vertex> v = query.Find(pair.second);
  if (!u || !v) return JaccardAnswer{.u_known = u.has_value(), .v_known = v.has_value()};
  TWOHOP_ASSIGN(const JaccardAnswer overlap, OverlapOf(query, *u, *v));
  const bool u_known = !query.WasDeleted(*u);
  const bool v_known = !query.WasDeleted(*v);
  if (!u_known || !v_known) return JaccardAnswer{.u_known = u_known, .v_known = v_known};
  return overlap;
}

}  // namespace

absl::StatusOr<JaccardAnswers> Graph::Jaccards(std::span<const IdPair> pairs,
                                               const QueryOptions& options) const {
  return AnswerEach<JaccardAnswers>(*this, pairs, "pair", options, AnswerJaccard);
}

}  // namespace twohop
