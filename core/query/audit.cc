#include "core/query/audit.h"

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
  Query query(graph, options);
  const std::optional<Vertex> v = DrawForAudit(query.store(), random);
  if (!v || query.store().state(*v).unranked) return std::nullopt;
  AuditSample sample{Ball(query, *v).AsAnswer()};
  const uint64_t sequence = query.position().sequence;
  const absl::StatusOr<std::optional<SearchResult>> found =
      SearchWithin(max_work, query, {&*v, 1}, Query::ScratchSet(0));
  // If a batch got in during the search, the two are not of the same graph.
  if (query.graph().position().sequence != sequence) return std::nullopt;
  if (found.ok() && *found) sample.truth = (*found)->size;
  return sample;
}

}  // namespace twohop
