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
  std::vector<ScratchSets::Kept> of_queries ABSL_GUARDED_BY(mutex);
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
  if (!kept_) return;
  IdleSets& idle = IdleSets::OfProcess();
  const MutexLock lock(idle.mutex);
  idle.of_queries.push_back(*std::move(kept_));
}

ScratchSets::Kept& ScratchSets::kept() {
  if (!kept_) {
    IdleSets& idle = IdleSets::OfProcess();
    const MutexLock lock(idle.mutex);
    kept_ = LastOrNew(idle.of_queries);
  }
  return *kept_;
}

ScratchSets::Set ScratchSets::Take() { return LastOrNew(kept().sets); }

BlockPool& ScratchSets::pool() {
  std::unique_ptr<BlockPool>& pool = kept().pool;
  if (pool == nullptr) pool = std::make_unique<BlockPool>();
  return *pool;
}

void ScratchSets::FreeIdle() {
  IdleSets& idle = IdleSets::OfProcess();
  std::vector<Kept> freed;  // Freed after the lock is let go.
  const MutexLock lock(idle.mutex);
  freed.swap(idle.of_queries);
}

}  // namespace twohop
