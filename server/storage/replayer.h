#pragma once

#include <cstdint>

#include "twohop/graph.h"

namespace twohop {

// Applies stored batches again, and names their backlog so that many are loaded in bulk.
class Replayer {
 public:
  // `bytes` is the size of all the records that will be applied or skipped.
  Replayer(Graph& graph, uint64_t bytes) : graph_(&graph), all_bytes_(static_cast<double>(bytes)) {}

  void Skip(uint64_t record_bytes) { all_bytes_ -= static_cast<double>(record_bytes); }

  absl::Status Apply(EdgeBatch batch, uint64_t record_bytes, uint64_t steps) {
    bytes_ += static_cast<double>(record_bytes);
    edges_ += static_cast<double>(batch.insertions());
    // A deletion needs the sketches, so a mixed stream would have them built again and again.
    mixed_ = mixed_ || batch.size() != batch.insertions();
    if (!mixed_) batch.set_backlog(static_cast<uint64_t>(edges_ / bytes_ * all_bytes_));
    return graph_->Apply(batch, steps).status();
  }

 private:
  Graph* graph_;
  double all_bytes_;
  double bytes_ = 0;  // These two count what has been applied.
  double edges_ = 0;
  bool mixed_ = false;
};

}  // namespace twohop
