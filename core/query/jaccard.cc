// The similarity and the overlap of pairs of neighbourhoods.

#include "core/query/answer_each.h"
#include "core/query/long_search.h"
#include "core/query/overlap.h"

namespace twohop {
namespace {

absl::StatusOr<JaccardAnswer> AnswerJaccard(Query& query, const Graph::IdPair& pair) {
  const std::optional<Vertex> u = query.Find(pair.first);
  const std::optional<Vertex> v = query.Find(pair.second);
  if (!u || !v) return JaccardAnswer{.u_known = u.has_value(), .v_known = v.has_value()};
  if (query.mode() != Mode::kExact) return OverlapOf(query, Ball(query, *u), Ball(query, *v));

  ExactSet& of_u = Query::ScratchSet(0);
  ExactSet& of_v = Query::ScratchSet(1);
  TWOHOP_ASSIGN(const SearchResult a, Search(query, {&*u, 1}, of_u));
  TWOHOP_ASSIGN(const SearchResult b, Search(query, {&*v, 1}, of_v));
  const uint64_t shared = CountShared(query, of_u, of_v);
  const bool u_known = !query.WasDeleted(*u);
  const bool v_known = !query.WasDeleted(*v);
  if (!u_known || !v_known) return JaccardAnswer{.u_known = u_known, .v_known = v_known};
  return ExactOverlap(a.size, b.size, shared);
}

}  // namespace

absl::StatusOr<JaccardAnswers> Graph::Jaccards(std::span<const IdPair> pairs,
                                               const QueryOptions& options) const {
  return AnswerEach<JaccardAnswers>(*this, pairs, "pair", options, AnswerJaccard);
}

}  // namespace twohop
