#include "core/query/audit.h"

#include <cmath>

#include "core/query/ball.h"
#include "core/query/long_search.h"

namespace twohop {
namespace {

std::optional<Vertex> DrawForAudit(const Store& store, uint64_t random) {
  const Vertex v = Reduce(random, store.VertexLimit());
  if (!store.Has(v)) return std::nullopt;
  const std::span<const Vertex> slots = store.state(v).out.slots();
  if (random % 2 == 0 || slots.empty()) return v;
  size_t slot = Reduce(Mix(random), slots.size());
  while (slots[slot] == kNoVertex) slot = (slot + 1) % slots.size();
  return slots[slot];
}

}  // namespace

std::optional<AuditSample> AuditOne(const Graph& graph, uint64_t random, uint64_t max_work) {
  const QueryOptions options{.mode = Mode::kSketch};
  Query query(graph, options, /*use_peers=*/false);
  const Store& store = query.view().store();
  const std::optional<Vertex> v = DrawForAudit(store, random);
  if (!v) return std::nullopt;
  AuditSample sample{Ball(query, *v).AsAnswer()};
  const absl::StatusOr<std::optional<SearchResult>> found =
      SearchWithin(max_work, query, {&*v, 1}, query.ScratchSet(0));
  // Changes get in during the search. If they moved the ball by 1%, the two are not comparable.
  const auto before = static_cast<double>(sample.estimate.size);
  if (query.WasDeleted(*v) ||
      std::abs(Ball(query, *v).size().AsEstimate().value - before) > before / 100) {
    return std::nullopt;
  }
  if (found.ok() && *found) sample.truth = (*found)->size;
  return sample;
}

}  // namespace twohop
