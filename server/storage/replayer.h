#pragma once

#include <cstdint>

#include "server/storage/read_progress.h"
#include "twohop/graph.h"

namespace twohop {

// Applies stored batches again, and names their backlog so that many are loaded in bulk.
class Replayer {
 public:
  // `bytes` is the size of all the records that will be applied or skipped.
  Replayer(Graph& graph, uint64_t bytes, ReadProgress progress)
      : graph_(&graph), progress_(progress), all_bytes_(static_cast<double>(bytes)) {}

  void Skip(uint64_t record_bytes) { all_bytes_ -= static_cast<double>(record_bytes); }

  // `batch` is that of the reader's last record. Unless the graph is truly full, this succeeds even
  // for a batch that Graph::Apply would refuse.
  absl::Status Apply(EdgeBatch batch, const BatchHeader& header, const RecordReader& reader,
                     uint64_t steps);
  // The same for the reader's last record, which holds a snapshot's changes.
  absl::Status ApplyChanges(std::string_view payload, const RecordReader& reader);

 private:
  Graph* graph_;
  ReadProgress progress_;
  double all_bytes_;
  double bytes_ = 0;  // These two count what has been applied.
  double edges_ = 0;
  bool mixed_ = false;
};

}  // namespace twohop
