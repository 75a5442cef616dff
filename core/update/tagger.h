#pragma once

#include <algorithm>

#include "core/store/batch_changes.h"
#include "core/store/store.h"
#include "core/threads/fair_shared_mutex.h"
#include "twohop/graph_stats.h"

namespace twohop {

// Makes a batch's changes to tags. No change to an edge has a bearing on those, so they are made
// apart from the rounds. It needs the graph's lock exclusively.
class Tagger {
 public:
  // A tag with no time is dated from its batch's arrival. Under a window, the Timeline has given
  // it a time already.
  static int64_t TimeOf(const BatchChanges::Change& tag, const Stamp& stamp) {
    return std::max<int64_t>(tag.time != kNoTime ? tag.time : stamp.arrival, 0);
  }

  explicit Tagger(Store& store) : store_(&store) {}

  void Apply(const EdgeBatch& batch, const Stamp& stamp, WriteLock& lock);
  // Each change is counted by the graph partition that owns its id.
  const EdgeCounts& counts() const { return counts_; }

 private:
  void Apply(const BatchChanges::Change& change, const Stamp& stamp);

  Store* store_;
  EdgeCounts counts_;
};

}  // namespace twohop
