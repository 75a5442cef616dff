#include "server/write/tag_names.h"

#include <fmt/core.h>

#include "core/store/batch_changes.h"

namespace twohop {

absl::StatusOr<TagNames::Names> TagNames::Admit(const EdgeBatch& batch) {
  Names names;
  if (batch.tags() == 0) return names;
  BatchChanges::ForEach(batch, [&](const BatchChanges::Change& change) {
    if (change.kind == BatchChanges::kTag && names.size() <= kMostNames)
      names.insert(change.ids[1].AsText());
  });

  const MutexLock lock(mutex_);
  Names in_use(queued_.begin(), queued_.end());
  for (TagCount& tag : graph_->CountTags().tags) in_use.insert(std::move(tag.tag));
  if (batch.deletes_all()) in_use.clear();
  for (const std::string& name : names) {
    if (!in_use.insert(name).second || in_use.size() <= kMostNames) continue;
    return absl::ResourceExhaustedError(fmt::format(
        "the tag '{}' would pass the limit of {} names; a name is free again once no id "
        "has it",
        name, kMostNames));
  }
  queued_.insert(names.begin(), names.end());
  return names;
}

void TagNames::Release(const Names& names) {
  if (names.empty()) return;
  const MutexLock lock(mutex_);
  for (const std::string& name : names) queued_.erase(queued_.find(name));
}

}  // namespace twohop
