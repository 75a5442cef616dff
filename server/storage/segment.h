// A log segment: a label, and then one record for each batch, in order.

#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include <absl/status/statusor.h>

#include "server/storage/directory.h"
#include "server/storage/label.h"
#include "twohop/graph.h"

namespace twohop {

class SegmentWriter {
 public:
  // Starts the segment that `label` names, in place of any with that name.
  static absl::StatusOr<SegmentWriter> Create(Directory& directory, const Label& label);

  // Writes and syncs serialised IngestRequests, the first of which follows batch `sequence`. After
  // a failure, the file may end in any part of them.
  absl::Status Append(uint64_t sequence, std::span<const std::string_view> requests);

  // Up to the end of the last Append that succeeded.
  uint64_t size() const { return size_; }

 private:
  SegmentWriter(std::unique_ptr<File> file, uint64_t size) : file_(std::move(file)), size_(size) {}

  std::unique_ptr<File> file_;
  uint64_t size_;
};

// Applies the batches that follow the graph's position, up to batch `last` or the segment's end.
// The label has been read. After damage, the graph holds every batch before it.
absl::Status ReplaySegment(RecordReader& reader, const Label& label, uint64_t last, Graph& graph,
                           ReadProgress progress);

}  // namespace twohop
