#include "server/storage/replayer.h"

#include "common/status.h"
#include "core/engine/engine.h"
#include "core/store/batch_changes.h"

namespace twohop {
namespace {

absl::Status CopyChange(const BatchChanges::Change& change, EdgeBatch& batch) {
  const BatchChanges::Kind kind = change.kind;
  const std::span<const Key> keys = change.ids;
  const auto id = [&](size_t i) { return keys[i].AsId(); };
  if (kind == BatchChanges::kDeletionOfAll) return batch.DeleteAll();
  if (kind == BatchChanges::kVertexDeletion) return batch.DeleteVertex(id(0));
  return kind == BatchChanges::kInsertion ? batch.Add(id(0), id(1), change.time)
                                          : batch.Delete(id(0), id(1));
}

}  // namespace

absl::Status Replayer::Apply(EdgeBatch batch, const RecordReader& reader, uint64_t record_bytes,
                             uint64_t steps) {
  bytes_ += static_cast<double>(record_bytes);
  edges_ += static_cast<double>(batch.insertions());
  // A deletion needs the sketches, so a mixed stream would have them built again and again.
  mixed_ = mixed_ || batch.size() != batch.insertions();
  if (batch.size() <= changes_at_once_) return ApplyPart(batch, reader, steps);

  const auto new_part = [&] {
    EdgeBatch empty;
    if (batch.arrival() != kNoTime) empty.set_arrival(batch.arrival(), batch.is_tick());
    return empty;
  };
  EdgeBatch part = new_part();
  if (batch.window()) part.set_window(*batch.window());
  absl::Status status;
  BatchChanges::ForEach(batch, [&](const BatchChanges::Change& change) {
    if (status.ok() && part.size() == changes_at_once_) {
      status = ApplyPart(part, reader, /*steps=*/0);
      part = new_part();
    }
    if (status.ok()) status = CopyChange(change, part);
  });
  return status.ok() ? ApplyPart(part, reader, steps) : status;
}

absl::Status Replayer::ApplyPart(EdgeBatch& part, const RecordReader& reader, uint64_t steps) {
  const GrowthBound& bound = Engine::Of(*graph_).growth_bound();
  // The daemon that logged the batch may have compacted the graph before it.
  if (!bound.HasNumbersFor(part.insertions())) graph_->Settle();
  if (part.insertions() > 0)
    TWOHOP_TRY(progress_(reader, {graph_, bound.For(part.insertions()) + part.MemoryBytes()}));
  if (!mixed_) part.set_backlog(static_cast<uint64_t>(edges_ / bytes_ * all_bytes_));
  return graph_->Apply(part, steps).status();
}

}  // namespace twohop
