#include "server/storage/replayer.h"

#include "common/status.h"
#include "core/engine/engine.h"
#include "server/storage/snapshot_format.h"
#include "server/write/batch_parts.h"

namespace twohop {

absl::Status Replayer::Apply(EdgeBatch batch, const BatchHeader& header, const RecordReader& reader,
                             uint64_t steps) {
  bytes_ += static_cast<double>(reader.next_offset() - reader.record_offset());
  edges_ += static_cast<double>(batch.insertions());
  // A deletion needs the sketches, so a mixed stream would have them built again and again.
  mixed_ = mixed_ || batch.size() != batch.insertions() + batch.tags() + batch.untags();
  const GrowthBound& bound = Engine::Of(*graph_).growth_bound();
  const auto apply = [&](const EdgeBatch& part, BatchHeader of_part, bool last) -> absl::Status {
    // The daemon that logged the batch may have compacted the graph before it.
    if (!bound.HasNumbersFor(part.insertions())) graph_->Settle();
    if (const uint64_t added = part.insertions() + part.tags(); added > 0) {
      const uint64_t for_tags = part.tags() > 0 ? bound.ForAnyTags() : 0;
      TWOHOP_TRY(progress_(reader, {graph_, bound.ForStep(added) + for_tags + part.MemoryBytes()}));
    }
    if (!mixed_) of_part.backlog = static_cast<uint64_t>(edges_ / bytes_ * all_bytes_);
    return graph_->Apply(part, of_part, last ? steps : 0).status();
  };
  return InParts(std::move(batch), header, [&] { return bound.EdgesPerStep(); }, apply);
}

absl::Status Replayer::ApplyChanges(std::string_view payload, const RecordReader& reader) {
  TWOHOP_ASSIGN(EdgeBatch batch, DecodeChanges(payload));
  return Apply(std::move(batch), {kStillClock}, reader, /*steps=*/0);
}

}  // namespace twohop
