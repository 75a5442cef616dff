#include "server/write/batch_parts.h"

#include "core/store/batch_changes.h"

namespace twohop {

absl::Status InParts(EdgeBatch batch, BatchHeader header,
                     absl::FunctionRef<uint64_t()> most_changes, TakePart take) {
  constexpr size_t kMostBytesInPart = size_t{4} << 20;
  uint64_t most = most_changes();
  if (batch.size() <= most && batch.MemoryBytes() <= kMostBytesInPart)
    return take(std::move(batch), header, /*last=*/true);

  EdgeBatch part;
  absl::Status status;
  BatchChanges::ForEach(batch, [&](const BatchChanges::Change& change) {
    if (status.ok() && (part.size() == most || part.MemoryBytes() > kMostBytesInPart)) {
      status = take(std::exchange(part, {}), header, /*last=*/false);
      header.window.reset();
      most = most_changes();
    }
    if (status.ok()) BatchChanges::Append(change, part);
  });
  if (batch.sets_walk()) status.Update(part.SetWalk(batch.walk()));
  return status.ok() ? take(std::move(part), header, /*last=*/true) : status;
}

}  // namespace twohop
