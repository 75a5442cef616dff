// The methods of Engine that apply a batch row by row, for a RowObserver.

#include "core/engine/engine.h"
#include "core/store/batch_changes.h"

namespace twohop {
namespace {

// A deletion has no time of its own, so it is as of the row before it.
RowObserver::Row RowFor(const BatchChanges::Change& change, const WindowState& state) {
  RowObserver::Row row{{change.ids.front(), change.ids.back()}};
  if (change.time != kNoTime) row.tags_before = change.time;
  if (state.window.seconds == 0 || state.window.clock != Window::Clock::kEvent) return row;
  const bool is_ahead = state.held_time > 0 &&
                        (change.kind != BatchChanges::kInsertion || change.time >= state.held_time);
  if (is_ahead) row.horizon = state.HorizonAt(state.held_time);
  const int64_t clock = is_ahead ? state.held_time : state.clock;
  if (change.time == kNoTime && clock > 0) row.tags_before = clock + 1;
  return row;
}

}  // namespace

// The analysis does not know that the functions run under the caller's lock.
void Engine::ApplyRowByRow(const EdgeBatch& batch, const BatchHeader& header, WriteLock& lock) {
  size_t unscored = 0;
  const auto score = [&]() ABSL_NO_THREAD_SAFETY_ANALYSIS {
    if (builder_.unbuilt() == 0) ranker_.AfterChanges(std::exchange(unscored, 0), lock);
  };
  BatchChanges::ForEach(
      batch, [&](const BatchChanges::Change& change) ABSL_NO_THREAD_SAFETY_ANALYSIS {
        if (change.kind == BatchChanges::kDeletionOfAll) return;
        bool is_due = change.kind != BatchChanges::kTag && change.kind != BatchChanges::kUntag;
        const auto observe = [&]() ABSL_NO_THREAD_SAFETY_ANALYSIS {
          if (!std::exchange(is_due, false)) return;
          const RowObserver::Row row = RowFor(change, timeline_.state());
          if (header.observer->ReadsSketches()) SettleSketchesOf(row.ends, lock);
          lock.AlongsideReaders([&] { header.observer->BeforeRow(row); });
        };
        const auto apply = [&](const EdgeBatch& part) ABSL_NO_THREAD_SAFETY_ANALYSIS {
          observe();
          ApplyRounds(part, header.stamp, Pacing::kRowByRow, lock);
        };
        EdgeBatch one;
        BatchChanges::Append(change, one);
        store_.timed() ? ApplyInWindow(one, header.stamp, /*loading=*/false, apply, lock)
                       : apply(one);
        observe();  // A row that is too late for the window is not applied.
        if (++unscored == kChangesPerScoring) score();
      });
  score();
}

// A query adds the pending deltas to a sketch, so only three things could make its answer depend on
// when the graph last settled: deletions, a bulk load, and a hub with too many deltas to add.
void Engine::SettleSketchesOf(std::span<const Key> ids, WriteLock& lock) {
  const bool lags = std::ranges::any_of(ids, [&](const Key& id) ABSL_NO_THREAD_SAFETY_ANALYSIS {
    const std::optional<Vertex> v = store_.Find(id);
    return v && store_.state(*v).out.size() > ShardStore::kLongestScan && !store_.hub(*v).eager;
  });
  while (deleter_.has_work() || builder_.unbuilt() > 0 || (lags && inserter_.has_work())) {
    SettleSome(lock);
    lock.YieldToReaders();
  }
}

}  // namespace twohop
