#include "core/query/query.h"

#include <array>
#include <map>

#include <absl/strings/str_cat.h>

#include "common/status.h"

namespace twohop {
namespace {

constexpr auto kSliceLength = std::chrono::milliseconds(1);

}  // namespace

Query::Query(const Graph& graph, const QueryOptions& options)
    : graph_(graph),
      options_(&options),
      yield_at_(std::chrono::steady_clock::now() + kSliceLength),
      position_(graph_.position()),
      erasures_(store().erasures()),
      exact_work_left_(options.max_exact_work) {}

absl::Status Query::Yield() {
  if (std::chrono::steady_clock::now() >= yield_at_) WithoutLock([] {});
  return cancelled_ ? absl::CancelledError("the query was cancelled") : absl::OkStatus();
}

void Query::WithoutLock(absl::FunctionRef<void()> work) {
  graph_.WithoutLock([&] {
    work();
    cancelled_ = cancelled_ || (options_->cancelled && options_->cancelled());
  });
  yield_at_ = std::chrono::steady_clock::now() + kSliceLength;
  const Position now = graph_.position();
  if (!now.settled || now.sequence != position_.sequence) position_.settled = false;
}

absl::StatusOr<bool> Query::ShouldSearch(std::span<const Vertex> vertices, uint64_t cheap) {
  if (mode() == Mode::kSketch) return false;
  const bool must = mode() == Mode::kExact;
  for (const Vertex v : vertices) {
    const std::optional<uint64_t> cost =
        SearchCost(store(), v, set(), must ? exact_work_left_ : cheap);
    if (!cost && !must) return false;
    if (must) {
      TWOHOP_TRY(Charge(cost.value_or(exact_work_left_ + 1)));
    } else {
      cheap -= *cost;
    }
  }
  return true;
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

const RemoteBall* Query::FetchedBall(Vertex v) const {
  const auto found = fetched_.find(v);
  return found == fetched_.end() || found->second.registers.empty() || WasDeleted(v)
             ? nullptr
             : &found->second;
}

absl::StatusOr<PeerReply> Query::Ask(int partition, PeerRequest request) {
  request.settled = position_.settled;
  absl::StatusOr<PeerReply> reply;
  WithoutLock([&] { reply = graph_.peers()->Ask(partition, request, options_->cancelled); });
  if (reply.ok() && !reply->settled) position_.settled = false;
  return reply;
}

ExactSet& Query::ScratchSet(int index) {
  static thread_local std::array<ExactSet, 2> sets;
  return sets[index];
}

const ExactSet& Query::Search(Vertex v, int index) const {
  ScratchSet(index).Search(store(), v, set());
  return ScratchSet(index);
}

}  // namespace twohop
