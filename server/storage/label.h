#pragma once

#include <cstdint>
#include <string>

#include <absl/status/statusor.h>

#include "server/storage/record.h"

namespace twohop {

inline constexpr uint32_t kFormatVersion = 2;

// The record that every file starts with: which graph it belongs to, and where in the stream.
struct Label {
  uint64_t lineage = 0;   // Drawn when the graph began, and never changed.
  uint64_t graph_id = 0;  // Drawn again whenever acknowledged batches may have been lost.
  bool directed = false;
  int registers = 0;
  uint64_t seed = 0;
  // In the head, the last committed batch. In a log segment, the batch before its first. In a
  // snapshot, the last batch that it holds.
  uint64_t sequence = 0;
};

void AppendLabel(RecordType type, const Label& label, uint64_t file_offset, std::string& out);

// A label that is intact but of a later format fails as FailedPrecondition, not as damage.
absl::StatusOr<Label> ReadLabel(RecordType type, RecordReader& reader);

}  // namespace twohop
