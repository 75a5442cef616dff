#include "common/status.h"
#include "core/query/answering.h"

namespace twohop {

absl::StatusOr<std::optional<SizeAnswer>> AnswerSize(Query& query, std::string_view id) {
  const std::optional<Vertex> v = query.store().Find(id);
  if (!v) return std::nullopt;
  const uint64_t degree = query.store().node(*v).out.size();
  const auto exactly = [&](uint64_t size) { return SizeAnswer{degree, size, size, size, true}; };
  if (query.set() == Neighbourhood::kB1) return exactly(degree + 1);
  TWOHOP_ASSIGN(const bool search, query.ShouldSearch(*v));
  if (search) return exactly(query.Search(*v).Count());
  const Estimate size = SetSketch(query, *v).Size();
  return SizeAnswer{.degree = degree,
                    .size = static_cast<uint64_t>(size.value),
                    .lower = static_cast<uint64_t>(size.lower),
                    .upper = static_cast<uint64_t>(size.upper)};
}

// Unlike a size, the estimate is not capped by the graph's, since that of a ranking is not.
absl::StatusOr<std::optional<ScoreAnswer>> AnswerScore(Query& query, std::string_view id) {
  const std::optional<Vertex> v = query.store().Find(id);
  if (!v) return std::nullopt;
  TWOHOP_ASSIGN(const bool search, query.ShouldSearch(*v));
  const Estimate size = search ? Exactly(static_cast<double>(query.Search(*v).Count()))
                               : SetSketch(query, *v).BallSize();
  const uint64_t degree = query.store().node(*v).out.size();
  const auto score = [&](double ball) {
    return ScoreOf(PointsOf(degree, static_cast<uint64_t>(ball)));
  };
  return ScoreAnswer{degree, score(size.value), score(size.lower), score(size.upper), search};
}

}  // namespace twohop
