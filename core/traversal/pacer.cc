#include "core/traversal/pacer.h"

#include <algorithm>
#include <thread>

namespace twohop {
namespace {

constexpr std::chrono::nanoseconds kShortestSlice = std::chrono::microseconds(50);
constexpr std::chrono::nanoseconds kLongestSlice = std::chrono::milliseconds(1);

}  // namespace

Pacer::Pacer(const Graph& graph, const QueryOptions& options)
    : graph_(graph), options_(&options), poll_at_(created_ + kLongestSlice) {
  StartSlice(created_);
}

// A query may keep a change waiting for as long as the last change kept the query waiting. So a
// lone write gets in at once, and a query still has half of the time during heavy ingest.
void Pacer::StartSlice(Clock::time_point waiting_since) {
  const Clock::time_point now = Clock::now();
  may_yield_at_ = now + std::clamp(now - waiting_since, kShortestSlice, kLongestSlice);
}

bool Pacer::Yield() {
  if (held_ || !status_.ok()) return status_.ok();
  entries_ = 0;
  if (unreserved_bytes_ >= kBytesWorthReserving) {
    const uint64_t bytes = std::exchange(unreserved_bytes_, 0);
    if (options_->reserve_memory) WithoutLock([&] { Check(options_->reserve_memory(bytes)); });
  }
  if (Clock::now() >= (graph_.ChangeIsWaiting() ? may_yield_at_ : poll_at_)) WithoutLock([] {});
  return status_.ok();
}

void Pacer::WithoutLock(absl::FunctionRef<void()> work) {
  Clock::time_point waiting_since;
  graph_.WithoutLock([&] {
    work();
    if (Clock::now() >= poll_at_) {
      if (options_->cancelled && options_->cancelled())
        Check(absl::CancelledError("the query was cancelled"));
      // A thread that is carrying a write may be waiting for this core, and not for the lock.
      std::this_thread::yield();
      poll_at_ = Clock::now() + kLongestSlice;
    }
    waiting_since = Clock::now();
  });
  StartSlice(waiting_since);
  ++unlocks_;
  has_seen_deletions_ = graph_.store().erasures() != erasures_;
  const Position now = graph_.position();
  if (!now.settled || now.sequence != position_.sequence) position_.settled = false;
}

bool Pacer::Check(const absl::Status& status) {
  status_.Update(status);
  if (!status_.ok()) entries_ = kEntriesPerYield;
  return status_.ok();
}

void Pacer::AlsoAt(Position theirs) {
  position_ = {std::min(position_.sequence, theirs.sequence), position_.settled && theirs.settled};
}

}  // namespace twohop
