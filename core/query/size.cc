#include <algorithm>
#include <cmath>

#include "core/query/answering.h"
#include "core/query/two_ball.h"

namespace twohop {
namespace {

SizeAnswer SizeBySketch(const Query& query, Vertex v) {
  const Store& store = query.store();
  const TwoBall ball(query.engine(), v);
  const uint64_t degree = store.node(v).out.size();
  const auto possible = [least = degree + 1, most = store.VertexCount()](double size) {
    return std::clamp(static_cast<uint64_t>(size), least, most);
  };
  const Estimate size = store.estimator().WithInterval(
      static_cast<double>(store.SketchSize(store.node(v), ball.tally())));
  return {.degree = degree,
          .size = possible(size.value),
          .lower = possible(std::floor(size.lower * (1 - ball.doubted_share()))),
          .upper = possible(std::ceil(size.upper + ball.Unheard(size.upper)))};
}

}  // namespace

absl::StatusOr<std::optional<SizeAnswer>> AnswerSize(Query& query, std::string_view id) {
  const std::optional<Vertex> v = query.store().Find(id);
  if (!v) return std::nullopt;

  const absl::StatusOr<bool> search = query.ShouldSearch({*v});
  if (!search.ok()) return search.status();
  if (!*search) return SizeBySketch(query, *v);

  const uint64_t size = query.Search(*v).size();
  return SizeAnswer{query.store().node(*v).out.size(), size, size, size, /*exact=*/true};
}

}  // namespace twohop
