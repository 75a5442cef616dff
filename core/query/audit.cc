#include "core/query/audit.h"

#include <cmath>

#include "core/query/ball.h"
#include "core/traversal/list.h"
#include "core/traversal/search.h"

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

std::optional<AuditSample> Audit(Query& query, uint64_t random, uint64_t max_work) {
  const std::optional<Vertex> v = DrawForAudit(query.view().store(), random);
  if (!v) return std::nullopt;
  const HeldVertex held(query, v);
  const AuditSample sample{Ball(query, *v).AsAnswer(), SizeWithin(max_work, query, {&*v, 1})};
  // Changes get in during the search. If they moved the ball by 1%, the two are not comparable.
  const auto before = static_cast<double>(sample.estimate.size);
  if (held.lost() || std::abs(Ball(query, *v).size().AsEstimate().value - before) > before / 100)
    return std::nullopt;
  return sample;
}

}  // namespace

std::optional<AuditSample> AuditOne(const Graph& graph, uint64_t random, uint64_t max_work) {
  const auto audit = [&](Query& query) { return Audit(query, random, max_work); };
  return Query::Run<std::optional<AuditSample>>(graph, {Mode::kSketch}, audit, /*use_peers=*/false)
      .value_or(std::nullopt);
}

}  // namespace twohop
