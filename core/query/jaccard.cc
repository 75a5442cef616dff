// The similarity and the overlap of pairs of neighbourhoods.

#include "core/query/overlap.h"
#include "core/traversal/answer_each.h"

namespace twohop {
namespace {

JaccardAnswer AnswerJaccard(Query& query, std::optional<Vertex> u, std::optional<Vertex> v) {
  if (!u || !v) return {.u_known = u.has_value(), .v_known = v.has_value()};
  return OverlapOf(query, *u, *v);
}

}  // namespace

absl::StatusOr<JaccardAnswers> Graph::Jaccards(std::span<const IdPair> pairs,
                                               const QueryOptions& options) const {
  TWOHOP_TRY(CheckChoosesNoMembers(options));
  return AnswerEach<JaccardAnswers>(*this, pairs, "pair", options, AnswerJaccard);
}

}  // namespace twohop
