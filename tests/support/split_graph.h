#pragma once

#include <atomic>
#include <memory>
#include <vector>

#include "common/status.h"
#include "core/query/answer_peer.h"
#include "tests/support/changes.h"

namespace twohop {

// The partitions of one graph in one process, which call each other directly.
class SplitGraph : public Peers {
 public:
  SplitGraph(GraphOptions options, int count) {
    options.partitions = count;
    for (options.partition = 0; options.partition < count; ++options.partition)
      SetPeers(*parts.emplace_back(NewGraph(options)), *this);
  }

  absl::StatusOr<Messages> Ask(Messages questions, std::span<const uint64_t> /*expected_bytes*/,
                               Settling /*settling*/, const QueryOptions& options) override {
    ++rounds;
    if (before_round) TWOHOP_TRY(before_round());
    for (size_t i = 0; i < parts.size(); ++i) {
      if (!questions[i]) continue;
      TWOHOP_ASSIGN(questions[i], AnswerPeer(*parts[i], *questions[i], options));
      reply_bytes += questions[i]->size();
    }
    return questions;
  }
  size_t max_question_bytes() const override { return question_bytes; }

  // Gives every partition the batch, and adds up their counts.
  EdgeCounts Apply(const EdgeBatch& batch, const BatchHeader& header = {}) {
    EdgeCounts counts;
    for (const auto& part : parts) counts += part->Apply(batch, header).value();
    return counts;
  }
  void Settle() {
    for (const auto& part : parts) part->Settle();
  }

  std::vector<std::unique_ptr<Graph>> parts;
  std::function<absl::Status()> before_round;
  size_t question_bytes = 1 << 20;
  std::atomic<int> rounds = 0;
  std::atomic<uint64_t> reply_bytes = 0;
};

}  // namespace twohop
