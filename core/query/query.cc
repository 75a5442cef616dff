#include "core/query/query.h"

#include <array>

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

ExactSet& Query::Spare(int spare) {
  static thread_local std::array<ExactSet, 2> spares;
  return spares[spare];
}

const ExactSet& Query::Search(Vertex v, int spare) const {
  Spare(spare).Search(store(), v, set());
  return Spare(spare);
}

}  // namespace twohop
