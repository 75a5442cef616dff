#include "core/query/query.h"

#include <array>

#include <absl/strings/str_cat.h>

namespace twohop {
namespace {

constexpr auto kTurnLength = std::chrono::milliseconds(1);
// The adjacency entries that Mode::kAuto will read for one answer: tens of microseconds.
constexpr uint64_t kCheapSearch = 4096;

}  // namespace

Query::Query(const Engine& engine, const QueryOptions& options)
    : engine_(&engine),
      options_(&options),
      turn_(engine.turns()),
      turn_ends_(std::chrono::steady_clock::now() + kTurnLength),
      position_(engine.position()),
      exact_work_left_(options.max_exact_work) {}

absl::Status Query::Pause() {
  if (std::chrono::steady_clock::now() < turn_ends_) return absl::OkStatus();
  turn_.unlock();
  if (options_->cancelled && options_->cancelled()) {
    return absl::CancelledError("the query was cancelled");
  }
  turn_.lock();
  turn_ends_ = std::chrono::steady_clock::now() + kTurnLength;
  const Position now = engine_->position();
  if (!now.settled || now.sequence != position_.sequence) position_.settled = false;
  return absl::OkStatus();
}

absl::StatusOr<bool> Query::ShouldSearch(std::initializer_list<Vertex> vertices) {
  if (options_->mode == Mode::kSketch) return false;
  const bool must = options_->mode == Mode::kExact;
  uint64_t cheap = kCheapSearch;
  uint64_t& allowance = must ? exact_work_left_ : cheap;
  for (const Vertex v : vertices) {
    const std::optional<uint64_t> cost = SearchCost(store(), v, allowance);
    if (cost) {
      allowance -= *cost;
    } else if (must) {
      return absl::ResourceExhaustedError(
          absl::StrCat("exact answers would read more than ", options_->max_exact_work,
                       " adjacency entries; ask for fewer in one call, or use the sketches"));
    } else {
      return false;
    }
  }
  return true;
}

const ExactBall& Query::Search(Vertex v, int spare) const {
  static thread_local std::array<ExactBall, 2> spares;
  spares[spare].Search(store(), v);
  return spares[spare];
}

}  // namespace twohop
