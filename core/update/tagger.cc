#include "core/update/tagger.h"

namespace twohop {

void Tagger::Apply(const EdgeBatch& batch, const Stamp& stamp, WriteLock& lock) {
  constexpr size_t kChangesAtOnce = 2048;
  if (batch.size() == batch.insertions() || (batch.tags() == 0 && store_->tags().empty())) return;
  size_t changes = 0;
  BatchChanges::ForEach(batch, [&](const BatchChanges::Change& change) {
    Apply(change, stamp);
    if (++changes % kChangesAtOnce == 0) lock.YieldToReaders();
  });
}

void Tagger::Apply(const BatchChanges::Change& change, const Stamp& stamp) {
  TagStore& tags = store_->tags();
  if (change.kind == BatchChanges::kVertexDeletion)
    tags.RemoveAll(change.ids[0], store_->Find(change.ids[0]));
  const bool adds = change.kind == BatchChanges::kTag;
  if (!adds && change.kind != BatchChanges::kUntag) return;

  const Key& id = change.ids[0];
  const std::string name = change.ids[1].AsText();
  const bool changed = adds ? tags.Add(name, id, store_->Find(id),
                                       static_cast<TagStore::Time>(TimeOf(change, stamp)))
                            : tags.Remove(name, id, store_->Find(id));
  uint64_t& outcome = adds ? counts_.tagged : counts_.untagged;
  if (store_->partition().Owns(id.word)) ++(changed ? outcome : counts_.unchanged_tags);
}

}  // namespace twohop
