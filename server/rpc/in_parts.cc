#include "server/rpc/in_parts.h"

#include <system_error>
#include <thread>

#include "server/rpc/query_options.h"

namespace twohop {
namespace {

// The parts of one query, and the threads that help the call's own with them.
class PartRunner {
 public:
  PartRunner(const Call& call, size_t parts, QueryOptions options, AnswerPart answer)
      : call_(&call), parts_(parts), options_(std::move(options)), answer_(answer) {
    options_.max_exact_work /= parts;
    options_.cancelled = [this] { return failed_ || call_->cancelled(); };
  }

  absl::Status Run() {
    QueryOptions own = options_;
    // A query polls this only once it is long.
    own.cancelled = [this] {
      AddHelpers();
      return options_.cancelled();
    };
    TakeParts(call_->memory, own);
    helpers_.clear();
    const MutexLock lock(mutex_);
    return failure_;
  }

 private:
  using Clock = std::chrono::steady_clock;

  void TakeParts(CallMemory& memory, const QueryOptions& options) {
    // What a query may take before it reserves any, which many parts would add up.
    constexpr uint64_t kUnreservedBytes = uint64_t{256} << 10;
    for (size_t part = 0; !failed_ && (part = next_part_++) < parts_;) {
      absl::Status status;
      if (Clock::now() >= long_from_) {
        status = options.cancelled() ? absl::CancelledError("the query was cancelled")
                                     : memory.Reserve(kUnreservedBytes);
      }
      if (status.ok()) status = answer_(part, options);
      if (status.ok()) continue;
      const MutexLock lock(mutex_);
      failure_.Update(status);
      failed_ = true;
    }
  }

  void AddHelpers() {
    // Where memory is short, the parts would only compete for it.
    constexpr uint64_t kRoomForHelper = 64 * MemoryPlan::kMiB;
    auto& spare_cores = call_->backend.spare_cores;
    while (helpers_.size() + 1 < parts_ && next_part_ < parts_ && spare_cores.try_acquire()) {
      const uint64_t room = kRoomForHelper * (helpers_.size() + 1);
      if (call_->memory.Room() >= room && StartHelper()) continue;
      spare_cores.release();
      return;
    }
  }

  bool StartHelper() {
    try {
      helpers_.emplace_back([this] {
        Help();
        call_->backend.spare_cores.release();
      });
    } catch (const std::system_error&) {
      return false;
    }
    return true;
  }

  // A helper has a reservation of its own, and gives up where a call would wait for memory.
  void Help() {
    CallMemory memory(call_->backend.memory, [] { return true; });
    QueryOptions own = options_;
    own.reserve_memory = std::bind_front(&CallMemory::Reserve, &memory);
    if (ReserveForQuery({*call_, call_->backend, {}, memory}, 0).ok()) TakeParts(memory, own);
  }

  const Call* call_;
  const size_t parts_;
  QueryOptions options_;
  const AnswerPart answer_;
  const Clock::time_point long_from_ = Clock::now() + std::chrono::milliseconds(1);
  std::atomic<size_t> next_part_ = 0;
  std::atomic<bool> failed_ = false;
  Mutex mutex_;
  absl::Status failure_ ABSL_GUARDED_BY(mutex_);
  std::vector<std::jthread> helpers_;  // Only the call's own thread uses this.
};

}  // namespace

// With many parts for each core, the cores finish together however the items' costs differ. A split
// graph fetches for many items at once, which parts would undo.
size_t PartsFor(const Call& call, size_t items) {
  constexpr uint64_t kPartsPerCore = 16;
  constexpr uint64_t kLeastWorkOfPart = 10'000'000;
  const Backend& backend = call.backend;
  if (backend.cores == 1 || call.others != nullptr) return 1;
  return std::min<uint64_t>({items, kPartsPerCore * backend.cores,
                             backend.options.limits.max_exact_work / kLeastWorkOfPart});
}

absl::Status RunParts(const Call& call, size_t parts, const QueryOptions& options,
                      AnswerPart answer) {
  return PartRunner(call, parts, options, answer).Run();
}

}  // namespace twohop
