#include "core/traversal/scratch_sets.h"

#include <utility>

#include "common/mutex.h"

namespace twohop {
namespace {

struct IdleSets {
  // It is never destroyed, since a query may still be running when the process exits.
  static IdleSets& OfProcess() {
    static auto* const idle = new IdleSets;
    return *idle;
  }

  Mutex mutex;
  std::vector<std::vector<ScratchSets::Set>> of_queries ABSL_GUARDED_BY(mutex);
};

template <typename T>
T LastOrNew(std::vector<T>& spare) {
  if (spare.empty()) return {};
  T last = std::move(spare.back());
  spare.pop_back();
  return last;
}

}  // namespace

ScratchSets::~ScratchSets() {
  if (!has_borrowed_) return;
  IdleSets& idle = IdleSets::OfProcess();
  const MutexLock lock(idle.mutex);
  idle.of_queries.push_back(std::move(sets_));
}

ScratchSets::Set ScratchSets::Take() {
  if (!std::exchange(has_borrowed_, true)) {
    IdleSets& idle = IdleSets::OfProcess();
    const MutexLock lock(idle.mutex);
    sets_ = LastOrNew(idle.of_queries);
  }
  return LastOrNew(sets_);
}

void ScratchSets::FreeIdle() {
  IdleSets& idle = IdleSets::OfProcess();
  std::vector<std::vector<Set>> freed;  // Freed after the lock is let go.
  const MutexLock lock(idle.mutex);
  freed.swap(idle.of_queries);
}

}  // namespace twohop
