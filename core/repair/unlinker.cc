#include "core/repair/unlinker.h"

#include <algorithm>

#include "core/memory/prefetch.h"
#include "core/store/assemble.h"

namespace twohop {

uint64_t Unlinker::Unlink(std::span<const Arc> edges, std::span<const Arc> arcs) {
  const Layout layout = store_->layout();
  losses_.clear();
  shrunk_.clear();
  changed_a_hub_ = false;

  uint64_t deleted = 0;
  Pipeline(
      arcs,
      [&](Arc arc) {
        Prefetch(&store_->node(arc.tail));
        Prefetch(&store_->token(arc.head));
      },
      [&](Arc arc) { store_->node(arc.tail).out.PrefetchFor(arc.head); },
      [&](Arc arc) { deleted += Erase(arc) && own_->Counts(arc.tail, arc.head) ? 1 : 0; });
  for (const auto [tail, head] : own_->directed ? edges : std::span<const Arc>()) {
    if (layout.ShardOf(head) == shard_) own_->in[layout.RowOf(head)].Erase(tail, own_->pool);
  }
  std::ranges::sort(losses_, {}, &Loss::row);
  return deleted;
}

bool Unlinker::Erase(Arc arc) {
  const Row row = store_->layout().RowOf(arc.tail);
  Node& node = own_->nodes[row];
  const bool was_hub = node.out.is_hub();
  const bool was_unsent =
      !was_hub && std::ranges::count(node.out.slots().last(node.unsent), arc.head) > 0;
  if (!node.out.Erase(arc.head, own_->pool)) return false;

  if (was_unsent) --node.unsent;
  light_->LimitRedToDegree(node);
  shrunk_.push_back(row);
  const Token token = store_->token(arc.head);
  if (!was_hub || own_->one_balls.Row(node.hub)[token.index] == token.value) {
    losses_.push_back({row, token});
    changed_a_hub_ |= was_hub;
  }
  if (was_hub && !node.out.is_hub()) Demote(node);
  return true;
}

void Unlinker::Demote(Node& node) {
  own_->DropOneBall(node);
  // Its news does not say which neighbours brought it.
  node.unsent = node.news_ceiling == 0 ? 0 : NeighbourSet::kHubDegree - 1;
  changed_a_hub_ = true;
}

void Unlinker::ResketchHubs() {
  hubs_.clear();
  for (const Loss& loss : losses_) {
    const bool repeated = !hubs_.empty() && hubs_.back() == loss.row;
    if (!repeated && own_->nodes[loss.row].out.is_hub()) hubs_.push_back(loss.row);
  }
  const size_t registers = own_->registers;
  sketches_.assign(hubs_.size() * registers, 0);
  for (size_t i = 0; i < hubs_.size(); ++i) {
    if (i + 1 < hubs_.size()) PrefetchStart(own_->nodes[hubs_[i + 1]].out.slots());
    AddNeighbourTokens(*store_, store_->layout().VertexAt(shard_, hubs_[i]),
                       std::span(sketches_).subspan(i * registers, registers));
  }
}

void Unlinker::InstallHubs() {
  const size_t registers = own_->registers;
  for (size_t i = 0; i < hubs_.size(); ++i) {
    Node& node = own_->nodes[hubs_[i]];
    const RegistersView sketch = std::span(sketches_).subspan(i * registers, registers);
    std::ranges::copy(sketch, own_->one_balls.Row(node.hub).begin());
    own_->one_ball_tallies[node.hub] = TallyOf(sketch);
    node.ceiling = std::ranges::max(sketch);
    // A lost token may be among the news.
    if (node.news_ceiling > 0) own_->hub_news[node.hub] = HubNews::Everything();
  }
  resketched_ += hubs_.size();
}

}  // namespace twohop
