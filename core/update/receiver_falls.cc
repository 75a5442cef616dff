// The part of Receiver that deals with falling scores.

#include <algorithm>

#include "core/store/assemble.h"
#include "core/update/receiver.h"

namespace twohop {

void Receiver::Revise(Row row) {
  const Node& node = own_->nodes[row];
  if (node.stored) {
    heap_.Revise(ScoredAt(row, node, own_->standings[node.ball]));
  } else if (heap_.Contains(VertexAt(row))) {
    ReviseUnstoredMember(row);
    Review(row);
  }
}

// Any other unstored member is no contender, and stays below the bar even if its score is stale.
void Receiver::ReviseLeaves() {
  for (const Row row : UnstoredMembers()) {
    if (own_->nodes[row].out.size() == 1) Revise(row);
  }
}

void Receiver::Replace(Row row, RegistersView sketch) {
  Node& node = own_->nodes[row];
  std::ranges::copy(sketch, own_->two_balls.Row(node.ball).begin());
  own_->standings[node.ball].tally = TallyOf(sketch);
  FloorAt(row) = FloorOf(sketch);
  Revise(row);
  if (node.out.is_hub()) return;

  Node unstored = node;
  unstored.loudest = 0;
  for (const Vertex x : node.out.slots()) {
    unstored.loudest = std::max(unstored.loudest, store_->node(x).out.size());
  }
  if (bar_->IsContender(unstored) && !NeedsNoSketch(node)) return;
  own_->DropTwoBall(node);
  node.loudest = unstored.loudest;
  FloorAt(row) = Floors::kUnstored;
}

void Receiver::Forget(Row row) {
  heap_.Remove(VertexAt(row));
  if (own_->nodes[row].stored) own_->DropTwoBall(own_->nodes[row]);
}

void Receiver::Reopen(size_t capacity) {
  for (const Row row : UnstoredMembers()) ReviseUnstoredMember(row);
  heap_.Reopen(capacity);
}

void Receiver::OfferStored(Row row) {
  Node& node = own_->nodes[row];
  if (node.stored) {
    Rescore(row, node);
  } else {
    node.loudest = 0;
  }
}

void Receiver::ReviseUnstoredMember(Row row) {
  std::array<uint8_t, kMaxRegisters> room;
  const Registers sketch = std::span(room).first(own_->registers);
  std::ranges::fill(sketch, 0);
  AssembleTwoBall(*store_, VertexAt(row), sketch);
  heap_.Revise(ScoredAt(row, own_->nodes[row], {TallyOf(sketch), own_->dictionary.IdStart(row)}));
}

std::vector<Row> Receiver::UnstoredMembers() const {
  std::vector<Row> rows;
  for (const Scored& member : heap_.members()) {
    if (!store_->node(member.vertex).stored) rows.push_back(store_->layout().RowOf(member.vertex));
  }
  return rows;
}

}  // namespace twohop
