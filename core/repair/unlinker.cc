#include "core/repair/unlinker.h"

#include <algorithm>

#include "core/memory/prefetch.h"
#include "core/store/assemble.h"

namespace twohop {

uint64_t Unlinker::Unlink(std::span<const Arc> edges, std::span<const Arc> arcs) {
  const Layout layout = store_->layout();
  losses_.clear();
  shrunk_.clear();
  due_.clear();
  demoted_ = false;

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
  std::erase_if(due_, [&](Row row) { return !own_->nodes[row].out.is_hub(); });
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
  if (!was_hub) {
    losses_.push_back({row, token});
  } else if (!node.out.is_hub()) {
    Demote(row, node);
  } else if (own_->one_balls.Row(node.hub)[token.index] == token.value) {
    DoubtHub(row, node);
  }
  return true;
}

void Unlinker::DoubtHub(Row row, Node& node) {
  if (IsOverdue(node)) return;
  pending_ += own_->hub_doubts[node.hub]++ == 0 ? 1 : 0;
  if (IsOverdue(node)) {
    due_.push_back(row);
  } else if (!node.to_resketch) {
    node.to_resketch = true;
    to_resketch_.push_back(row);
  }
}

bool Unlinker::IsOverdue(const Node& node) const {
  const uint64_t filled = own_->registers - own_->one_ball_tallies[node.hub].empty();
  return own_->hub_doubts[node.hub] > kHubDoubt * phi_ * static_cast<double>(filled);
}

void Unlinker::Demote(Row row, Node& node) {
  sketches_.assign(own_->registers, 0);
  Resketch(row, sketches_);
  pending_ -= own_->hub_doubts[node.hub] > 0 ? 1 : 0;
  own_->DropOneBall(node);
  // Its news does not say which neighbours brought it.
  node.unsent = node.news_ceiling == 0 ? 0 : NeighbourSet::kHubDegree - 1;
  demoted_ = true;
}

void Unlinker::QueueSettling() {
  constexpr size_t kHubsPerSlice = 256;
  for (; !to_resketch_.empty() && due_.size() < kHubsPerSlice; to_resketch_.pop_back()) {
    Node& node = own_->nodes[to_resketch_.back()];
    node.to_resketch = false;
    if (node.out.is_hub() && own_->hub_doubts[node.hub] > 0) due_.push_back(to_resketch_.back());
  }
}

void Unlinker::ResketchHubs() {
  sketches_.assign(due_.size() * own_->registers, 0);
  for (size_t i = 0; i < due_.size(); ++i) {
    if (i + 1 < due_.size()) PrefetchStart(own_->nodes[due_[i + 1]].out.slots());
    Resketch(due_[i], SketchAt(i));
  }
  std::ranges::sort(losses_, {}, &Loss::row);
}

void Unlinker::Resketch(Row row, Registers sketch) {
  AddNeighbourTokens(*store_, store_->layout().VertexAt(shard_, row), sketch);
  const RegistersView stored = own_->one_balls.Row(own_->nodes[row].hub);
  for (size_t i = 0; i < sketch.size(); ++i) {
    if (stored[i] > sketch[i]) losses_.push_back({row, {static_cast<uint16_t>(i), stored[i]}});
  }
}

void Unlinker::InstallHubs() {
  for (size_t i = 0; i < due_.size(); ++i) {
    Node& node = own_->nodes[due_[i]];
    const RegistersView sketch = SketchAt(i);
    std::ranges::copy(sketch, own_->one_balls.Row(node.hub).begin());
    own_->one_ball_tallies[node.hub] = TallyOf(sketch);
    own_->hub_doubts[node.hub] = 0;
    node.ceiling = std::ranges::max(sketch);
    // A lost token may be among the news.
    if (node.news_ceiling > 0) own_->hub_news[node.hub] = HubNews::Everything();
  }
  pending_ -= due_.size();
  resketched_ += due_.size();
}

Registers Unlinker::SketchAt(size_t i) {
  return std::span(sketches_).subspan(i * own_->registers, own_->registers);
}

}  // namespace twohop
