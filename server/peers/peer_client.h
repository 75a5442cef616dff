#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/view/peers.h"
#include "server/peers/peer_calls.h"
#include "server/write/replica.h"
#include "twohop/graph.h"

namespace twohop {

// All that a daemon asks of the other graph partitions. Each first catches up with the offsets that
// this daemon has applied. Thread-safe.
class PeerClient : public Peers, public OtherPartitions {
 public:
  // The last three must outlive it.
  PeerClient(PeerCalls calls, const DaemonOptions& options, const Graph& graph,
             const Replica& topic);

  absl::StatusOr<Messages> Ask(Messages questions, std::span<const uint64_t> expected_bytes,
                               Settling settling, const QueryOptions& options) override;
  size_t max_question_bytes() const override { return max_question_bytes_; }
  absl::Status Export(const CancelCheck& cancelled, WritePage write) override;

  // For the batches at these offsets of topic partition 0, which this daemon has applied: the sum
  // of what the other partitions have counted.
  absl::StatusOr<std::vector<EdgeCounts>> CountsOf(std::span<const int64_t> offsets,
                                                   const CancelCheck& cancelled);

 private:
  v1::PeerServiceAskRequest RequestFor(int partition) const;

  PeerCalls calls_;
  const Graph* graph_;
  const Replica* topic_;
  const DaemonOptions* options_;
  const size_t max_question_bytes_;
};

}  // namespace twohop
