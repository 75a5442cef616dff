// The ids that hold a text.

#include <ranges>

#include "core/query/id_matcher.h"
#include "core/traversal/answer_each.h"
#include "core/traversal/best_vertices.h"
#include "core/traversal/loops.h"

namespace twohop {
namespace {

FindAnswer FindIds(Query& query, std::string_view text, const FindOptions& options) {
  constexpr double kAboveAnyDegree = 0x1p32;
  const IdMatcher matcher(text);
  const std::optional<Vertex> same = query.Find(text);
  FindAnswer answer;
  BestVertices<uint64_t> best(query, options.n);
  const auto consider = [&](Vertex x) {
    if (!query.view().Has(x)) return;
    const int match = static_cast<int>(matcher.MatchOf(query.view().Id(x))) + (x == same ? 1 : 0);
    if (match == 0 || !query.MayList(x)) return;
    ++answer.total;
    const uint32_t degree = query.Ahead(x).size();
    best.Offer(x, match * kAboveAnyDegree + degree, degree);
  };

  const Vertex limit = query.view().ListVertices(text);
  const uint64_t end = std::min<uint64_t>(limit, options.budget);
  if (same && *same >= end) consider(*same);
  for (const uint64_t number : Each(query, std::views::iota(uint64_t{0}, end), Reads::kId))
    consider(static_cast<Vertex>(number));
  answer.stopped_early = end < limit;
  for (auto& entry : best.Take())
    answer.members.push_back({.id = std::move(entry.id), .degree = entry.detail});
  answer.position = query.position();
  return answer;
}

}  // namespace

absl::StatusOr<FindAnswer> Graph::Find(std::string_view text, const FindOptions& find,
                                       const QueryOptions& options) const {
  TWOHOP_TRY(InContext("the text to find must be a part of an id", CheckId(text)));
  if (find.n == 0) return absl::InvalidArgumentError("n must be at least 1");
  return Query::Run<FindAnswer>(*this, BySearch(options), [&](Query& query) {
    return query.Step([&] { return FindIds(query, text, find); });
  });
}

}  // namespace twohop
