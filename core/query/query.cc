#include "core/query/query.h"

#include <array>
#include <map>

#include <absl/strings/str_cat.h>

#include "common/status.h"

namespace twohop {
namespace {

constexpr auto kTurnLength = std::chrono::milliseconds(1);

}  // namespace

Query::Query(const Engine& engine, const QueryOptions& options)
    : engine_(&engine),
      options_(&options),
      turn_(engine.turns()),
      turn_ends_(std::chrono::steady_clock::now() + kTurnLength),
      position_(engine.position()),
      erasures_(engine.store().erasures()),
      exact_work_left_(options.max_exact_work) {}

absl::Status Query::Pause() {
  if (std::chrono::steady_clock::now() >= turn_ends_) BesideChanges([] {});
  return cancelled_ ? absl::CancelledError("the query was cancelled") : absl::OkStatus();
}

void Query::BesideChanges(absl::FunctionRef<void()> work) {
  turn_.unlock();
  work();
  cancelled_ = cancelled_ || (options_->cancelled && options_->cancelled());
  turn_.lock();
  turn_ends_ = std::chrono::steady_clock::now() + kTurnLength;
  const Position now = engine_->position();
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
      TWOHOP_TRY(Spend(cost.value_or(exact_work_left_ + 1)));
    } else {
      cheap -= *cost;
    }
  }
  return true;
}

absl::Status Query::Spend(uint64_t entries) {
  if (entries > exact_work_left_) {
    return absl::ResourceExhaustedError(
        absl::StrCat("exact answers would read more than ", options_->max_exact_work,
                     " adjacency entries; ask for fewer in one call, or use the sketches"));
  }
  exact_work_left_ -= entries;
  return absl::OkStatus();
}

absl::Status Query::Gather(std::span<const Vertex> vertices) {
  if (!NeedsPeers()) return absl::OkStatus();
  std::map<int, std::pair<ShareQuestion, std::vector<Vertex>>> by_partition;
  for (const Vertex v : vertices) {
    const Node& node = store().node(v);
    if (!node.unranked || !node.out.is_hub() || !gathered_.try_emplace(v).second) continue;
    std::string id = store().Id(v);
    auto& [question, hubs] = by_partition[store().PartitionOf(Key::Of(id))];
    question.ids.push_back(std::move(id));
    hubs.push_back(v);
  }
  for (auto& [partition, asked] : by_partition) {
    TWOHOP_ASSIGN(Share share, Ask(partition, std::move(asked.first)));
    for (size_t i = 0; i < asked.second.size(); ++i)
      gathered_[asked.second[i]] = std::move(share.balls[i]);
  }
  return absl::OkStatus();
}

const SharedBall* Query::Gathered(Vertex v) const {
  const auto found = gathered_.find(v);
  return found == gathered_.end() || found->second.registers.empty() || Lost(v) ? nullptr
                                                                                : &found->second;
}

absl::StatusOr<Share> Query::Ask(int partition, ShareQuestion question) {
  question.settled = position_.settled;
  absl::StatusOr<Share> share;
  BesideChanges([&] { share = engine_->peers()->Ask(partition, question, options_->cancelled); });
  if (share.ok() && !share->settled) position_.settled = false;
  return share;
}

ExactSet& Query::Spare(int spare) {
  static thread_local std::array<ExactSet, 2> spares;
  return spares[spare];
}

const ExactSet& Query::Search(Vertex v, int spare) const {
  Spare(spare).Search(store(), v, set());
  return Spare(spare);
}

}  // namespace twohop
