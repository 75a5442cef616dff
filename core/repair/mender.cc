#include "core/repair/mender.h"

#include <algorithm>

#include "core/memory/prefetch.h"
#include "core/store/assemble.h"

namespace twohop {
namespace {

constexpr size_t kBallsPerSlice = 512;

}  // namespace

void Mender::Take(std::span<const Doubt> doubts) {
  Pipeline(
      doubts, [&](Doubt doubt) { Prefetch(&own_->nodes[doubt.row]); },
      [&](Doubt doubt) {
        Prefetch(&own_->doubts[own_->nodes[doubt.row].ball]);
        Prefetch(&own_->standings[own_->nodes[doubt.row].ball]);
      },
      [&](Doubt doubt) { Count(doubt); });
}

void Mender::Count(Doubt doubt) {
  Node& node = own_->nodes[doubt.row];
  if (IsOverdue(node)) return;
  uint16_t& doubted = own_->doubts[node.ball];
  pending_ += doubted == 0 ? 1 : 0;
  doubted = static_cast<uint16_t>(std::min<uint32_t>(doubted + doubt.registers, own_->registers));
  if (IsOverdue(node)) {
    due_.push_back(doubt.row);
  } else if (!node.to_repair) {
    node.to_repair = true;
    to_repair_.push_back(doubt.row);
  }
}

bool Mender::IsOverdue(const Node& node) const {
  const uint64_t filled = own_->registers - own_->standings[node.ball].tally.empty();
  return own_->doubts[node.ball] > kBallDoubt * phi_ * static_cast<double>(filled);
}

void Mender::QueueSettling() {
  for (; !to_repair_.empty() && due_.size() < kBallsPerSlice; to_repair_.pop_back()) {
    Node& node = own_->nodes[to_repair_.back()];
    node.to_repair = false;
    if (node.stored && own_->doubts[node.ball] > 0) due_.push_back(to_repair_.back());
  }
}

void Mender::Forget(Row row) {
  const Node& node = own_->nodes[row];
  if (node.stored && std::exchange(own_->doubts[node.ball], 0) > 0) --pending_;
}

void Mender::Assemble() {
  assembled_ = std::min(due_.size(), kBallsPerSlice);
  sketches_.assign(assembled_ * own_->registers, 0);
  const std::span<const Row> rows = std::span(due_).last(assembled_);
  for (size_t i = 0; i < rows.size(); ++i) {
    if (i + 1 < rows.size()) PrefetchStart(own_->nodes[rows[i + 1]].out.slots());
    AssembleTwoBall(*store_, store_->layout().VertexAt(shard_, rows[i]), SketchAt(i));
  }
}

void Mender::Install() {
  const std::span<const Row> rows = std::span(due_).last(assembled_);
  for (size_t i = 0; i < rows.size(); ++i) {
    Forget(rows[i]);
    receiver_->Replace(rows[i], SketchAt(i));
  }
  mended_ += assembled_;
  due_.resize(due_.size() - assembled_);
}

Registers Mender::SketchAt(size_t i) {
  return std::span(sketches_).subspan(i * own_->registers, own_->registers);
}

}  // namespace twohop
