#include "core/query/query.h"

#include <algorithm>
#include <map>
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
      peers_(use_peers ? graph_.peers() : nullptr),
      mode_(OptionThatNeedsSearch(graph.options(), options) != nullptr ? Mode::kExact
                                                                       : options.mode),
      against_sketches_(GoesAgainstSketches(graph.options(), options)),
      max_degree_(options.max_degree.value_or(UINT64_MAX)),
      position_(graph_.position()),
      erasures_(store().erasures()),
      exact_work_left_(options.max_exact_work) {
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
  const std::optional<Vertex> v = store().Find(id);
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

absl::Status Query::FetchRemoteBalls(std::span<const Vertex> vertices) {
  if (!NeedsPeers()) return absl::OkStatus();
  std::map<int, std::pair<PeerRequest, std::vector<Vertex>>> by_partition;
  for (const Vertex v : vertices) {
    const VertexState& state = store().state(v);
    if (!state.unranked || !state.out.is_hub() || !fetched_.try_emplace(v).second) continue;
    std::string id = store().Id(v);
    auto& [request, hubs] = by_partition[store().PartitionOf(Key::Of(id))];
    request.ids.push_back(std::move(id));
    hubs.push_back(v);
  }
  for (auto& [partition, asked] : by_partition) {
    TWOHOP_ASSIGN(PeerReply reply, Ask(partition, std::move(asked.first)));
    for (size_t i = 0; i < asked.second.size(); ++i)
      fetched_[asked.second[i]] = std::move(reply.balls[i]);
  }
  return absl::OkStatus();
}

const BallSketch* Query::FetchedBall(Vertex v) const {
  const auto found = fetched_.find(v);
  return found == fetched_.end() || found->second.registers.empty() || WasDeleted(v)
             ? nullptr
             : &found->second;
}

absl::StatusOr<PeerReply> Query::Ask(int partition, PeerRequest request) {
  request.settled = position_.settled;
  absl::StatusOr<PeerReply> reply;
  WithoutLock([&] { reply = peers_->Ask(partition, request, options_->cancelled); });
  if (reply.ok() && !reply->settled) position_.settled = false;
  return reply;
}

}  // namespace twohop
