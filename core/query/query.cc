#include "core/query/query.h"

#include <algorithm>
#include <numeric>
#include <thread>

#include <absl/strings/str_cat.h>

namespace twohop {
namespace {

constexpr std::chrono::nanoseconds kShortestSlice = std::chrono::microseconds(50);
constexpr std::chrono::nanoseconds kLongestSlice = std::chrono::milliseconds(1);

}  // namespace

Query::Query(const Graph& graph, const QueryOptions& options, bool use_peers)
    : graph_(graph),
      options_(&options),
      view_(graph_.store()),
      mode_(OptionThatNeedsSearch(graph.options(), options) != nullptr ? Mode::kExact
                                                                       : options.mode),
      against_sketches_(GoesAgainstSketches(graph.options(), options)),
      max_degree_(options.max_degree.value_or(UINT64_MAX)),
      position_(graph_.position()),
      erasures_(graph_.store().erasures()),
      exact_work_left_(options.max_exact_work) {
  if (use_peers && graph_.peers() != nullptr) StartExcerpt();
  StartSlice(created_);
  poll_at_ = created_ + kLongestSlice;
}

// A query may keep a change waiting for as long as the last change kept the query waiting. So a
// lone write gets in at once, and a query still has half of the time during heavy ingest.
void Query::StartSlice(Clock::time_point waiting_since) {
  const Clock::time_point now = Clock::now();
  may_yield_at_ = now + std::clamp(now - waiting_since, kShortestSlice, kLongestSlice);
}

absl::Status Query::Yield() {
  entries_since_yield_ = 0;
  if (unreserved_bytes_ >= kBytesWorthReserving) {
    const uint64_t bytes = std::exchange(unreserved_bytes_, 0);
    absl::Status reserved;
    if (options_->reserve_memory) WithoutLock([&] { reserved = options_->reserve_memory(bytes); });
    TWOHOP_TRY(reserved);
  }
  if (Clock::now() >= (graph_.ChangeIsWaiting() ? may_yield_at_ : poll_at_)) WithoutLock([] {});
  return cancelled_ ? absl::CancelledError("the query was cancelled") : absl::OkStatus();
}

void Query::WithoutLock(absl::FunctionRef<void()> work) {
  Clock::time_point waiting_since;
  graph_.WithoutLock([&] {
    work();
    if (Clock::now() >= poll_at_) {
      cancelled_ = cancelled_ || (options_->cancelled && options_->cancelled());
      // A thread that is carrying a write may be waiting for this core, and not for the lock.
      std::this_thread::yield();
      poll_at_ = Clock::now() + kLongestSlice;
    }
    waiting_since = Clock::now();
  });
  StartSlice(waiting_since);
  ++unlocks_;
  const Position now = graph_.position();
  if (!now.settled || now.sequence != position_.sequence) position_.settled = false;
}

void Query::WithoutLockIfLong(size_t steps, absl::FunctionRef<void()> work) {
  constexpr size_t kLongWork = 16'384;
  steps < kLongWork ? work() : WithoutLock(work);
}

std::optional<Vertex> Query::Find(std::string_view id) const {
  const std::optional<Vertex> v = view_.Find(id);
  return v && !WasDeleted(*v) ? v : std::nullopt;
}

absl::Status Query::Charge(uint64_t entries) {
  if (entries > exact_work_left_) {
    return absl::ResourceExhaustedError(
        absl::StrCat("exact answers would read more than ", options_->max_exact_work,
                     " adjacency entries; ask for fewer in one call, or use the sketches"));
  }
  exact_work_left_ -= entries;
  return absl::OkStatus();
}

void Query::StartExcerpt() {
  excerpt_ = std::make_unique<Excerpt>(graph_.options(), *graph_.peers());
  view_ = GraphView(graph_.store(), excerpt_.get());
}

absl::Status Query::RunAndFetch(size_t count, Pace pace,
                                absl::FunctionRef<absl::Status(size_t)> step) {
  constexpr size_t kBytesPerGroup = size_t{16} << 20;
  constexpr size_t kLargestGroup = 16'384;
  constexpr size_t kMostBytesKept = size_t{256} << 20;
  for (size_t first = 0, size = pace.at_once; first < count;) {
    if (!pace.keeps_vertices && excerpt_->MemoryBytes() > kMostBytesKept) {
      WithoutLock([&] { StartExcerpt(); });
    } else if (excerpt_->FactBytes() > kMostBytesKept) {
      WithoutLock([&] { excerpt_->ForgetFacts(); });
    }
    std::vector<size_t> steps(std::min(size, count - first));
    std::iota(steps.begin(), steps.end(), first);
    first += steps.size();
    const size_t before = excerpt_->MemoryBytes();
    TWOHOP_TRY(RunGroup(std::move(steps), step));
    const size_t fetched = std::max(excerpt_->MemoryBytes(), before + 1) - before;
    size =
        std::clamp<size_t>(size * kBytesPerGroup / fetched, 1, std::min(4 * size, kLargestGroup));
  }
  return absl::OkStatus();
}

// A run that has missed reads less than its last will, so it too can show that the limit on exact
// work is passed. That spares fetching what could never be used.
absl::Status Query::RunGroup(std::vector<size_t> steps,
                             absl::FunctionRef<absl::Status(size_t)> step) {
  // Each round answers what the last run missed, and no query goes a tenth as deep as this.
  constexpr int kMostRounds = 200;
  for (int round = 0; round < kMostRounds; ++round) {
    size_t unfinished = 0;
    uint64_t refund = 0;
    for (const size_t i : steps) {
      misses_before_step_ = misses();
      const uint64_t work_left = exact_work_left_;
      if (absl::Status status = step(i); !absl::IsAborted(status)) TWOHOP_TRY(status);
      if (misses() == misses_before_step_) continue;
      steps[unfinished++] = i;
      refund += work_left - exact_work_left_;
    }
    steps.resize(unfinished);
    if (steps.empty()) return absl::OkStatus();
    exact_work_left_ += refund;

    const Settling settling = position_.settled ? Settling::kIfQuick : Settling::kNone;
    absl::Status fetched;
    WithoutLock([&] { fetched = excerpt_->Fetch(settling, *options_); });
    TWOHOP_TRY(fetched);
    const Position theirs = excerpt_->position();
    position_ = {std::min(position_.sequence, theirs.sequence),
                 position_.settled && theirs.settled};
  }
  return absl::UnavailableError("the graph changes too fast for this query; ask again");
}

}  // namespace twohop
