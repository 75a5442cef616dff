#include "core/query/audit.h"

#include "core/query/size.h"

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
  AuditSample sample{**AnswerSize(query, query.store().Id(*v))};
  if (SearchCost(query.store(), *v, query.set(), max_work)) sample.truth = query.Search(*v).Count();
  return sample;
}

}  // namespace twohop
