#include "core/query/scratch_sets.h"

#include <vector>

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
  std::vector<std::unique_ptr<ScratchSets>> sets ABSL_GUARDED_BY(mutex);
};

}  // namespace

void ScratchSets::GiveBack::operator()(ScratchSets* sets) const {
  IdleSets& idle = IdleSets::OfProcess();
  const MutexLock lock(idle.mutex);
  idle.sets.emplace_back(sets);
}

ScratchSets::Loan ScratchSets::Borrow() {
  IdleSets& idle = IdleSets::OfProcess();
  const MutexLock lock(idle.mutex);
  if (idle.sets.empty()) return Loan(new ScratchSets);
  Loan loan(idle.sets.back().release());
  idle.sets.pop_back();
  return loan;
}

void ScratchSets::FreeIdle() {
  IdleSets& idle = IdleSets::OfProcess();
  std::vector<std::unique_ptr<ScratchSets>> freed;  // Freed after the lock is let go.
  const MutexLock lock(idle.mutex);
  freed.swap(idle.sets);
}

}  // namespace twohop
