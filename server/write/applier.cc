#include "server/write/applier.h"

#include <algorithm>
#include <future>

#include <spdlog/spdlog.h>

#include "common/status.h"
#include "core/engine/engine.h"

namespace twohop {
namespace {

// Longer than the gap between a busy client's batches.
constexpr std::chrono::milliseconds kIdleAfter(20);
constexpr std::chrono::milliseconds kCompactionRetryInterval(100);

}  // namespace

Applier::Applier(Graph& graph, bool idle_settle, Snapshotter* snapshots)
    : graph_(&graph),
      snapshots_(snapshots),
      idle_settle_(idle_settle),
      thread_(&Applier::Run, this) {}

absl::StatusOr<Acknowledgement> AwaitBatch(absl::FunctionRef<absl::Status(AckCallback)> append,
                                           absl::FunctionRef<void()> poll) {
  const auto promise = std::make_shared<std::promise<absl::StatusOr<Acknowledgement>>>();
  TWOHOP_TRY(append([promise](const auto& ack) { promise->set_value(ack); }));
  auto result = promise->get_future();
  while (result.wait_for(std::chrono::milliseconds(100)) == std::future_status::timeout) poll();
  return result.get();
}

Applier::Task Applier::TaskFor(EdgeBatch batch, const BatchHeader& header, uint64_t steps,
                               AckCallback done) {
  return [this, header, steps, batch = std::move(batch),
          done = std::move(done)](const auto& logged) {
    // A snapshot cannot record a change to the times of edges that it has read.
    if (snapshots_ != nullptr && Timeline::MayRedate(Engine::Of(*graph_).window(), batch, header))
      Snapshotter::StepToEnd(*snapshots_);
    const absl::StatusOr<EdgeCounts> counts =
        logged.ok() ? graph_->Apply(batch, header, steps) : logged;
    if (counts.ok() && snapshots_ != nullptr) snapshots_->OnApplied(batch, header);
    if (counts.ok() && batch.deletes_all()) {
      spdlog::warn("cleared the graph: deleted {} vertices and {} edges", counts->deleted_vertices,
                   counts->edges_of_deleted_vertices);
    }
    last_batch_ = Clock::now();
    loading_ = IsPartOfLoad(header);
    if (counts.ok()) expired_ += counts->expired;
    counts.ok() ? done(Acknowledgement{graph_->position(), *counts, {}, expired_})
                : done(counts.status());
  };
}

absl::Status Applier::Post(Task task, absl::Status logged, uint64_t changes) {
  waiting_changes_ += changes;
  return queue_.Push({std::move(task), std::move(logged), changes});
}

absl::Status Applier::RunOrPost(Task task, absl::Status logged) {
  const bool ran = queue_.TryInPlaceOfWorker([&] {
    task(logged);
    // The thread sleeps for long once the graph is settled, so it must learn that it is not.
    return std::exchange(must_settle_, idle_settle_) != idle_settle_;
  });
  return ran ? absl::OkStatus() : Post(std::move(task), std::move(logged));
}

void Applier::Close() {
  queue_.Close();
  if (thread_.joinable()) thread_.join();
}

void Applier::Run() {
  using std::chrono::milliseconds;
  const GrowthBound& bound = Engine::Of(*graph_).growth_bound();
  milliseconds timeout = kIdleAfter;
  while (auto tasks = queue_.TakeAll(timeout)) {
    for (auto& [task, logged, changes] : *tasks) {
      std::exchange(task, nullptr)(logged);  // Destroying the task frees its batch.
      waiting_changes_ -= changes;
      must_settle_ = idle_settle_;
      AdvanceSnapshot();
    }
    const Clock::time_point idle_from = last_batch_ + (loading_ ? kPauseThatEndsLoad : kIdleAfter);
    if (tasks->empty()) {
      AdvanceSnapshot();
      // A query or an export puts compaction off, and does not say when it has ended.
      must_settle_ = must_settle_ || (idle_settle_ && bound.awaits_compaction());
      if (must_settle_ && Clock::now() >= idle_from) must_settle_ = !graph_->SettleSome();
    }

    timeout = must_settle_ ? std::max(ceil<milliseconds>(idle_from - Clock::now()), milliseconds(0))
                           : std::chrono::minutes(1);
    if (bound.awaits_compaction()) timeout = std::min(timeout, kCompactionRetryInterval);
    if (snapshot_ == Snapshotter::Progress::kDone) continue;
    const bool busy = Clock::now() < last_batch_ + kIdleAfter;
    const bool rests = busy || snapshot_ == Snapshotter::Progress::kWaitingForDisk;
    timeout = std::min(timeout, milliseconds(rests ? 1 : 0));
  }
  if (snapshots_ != nullptr) Snapshotter::StepToEnd(*snapshots_);
}

// While batches keep coming, a snapshot gets a fifth of the time. Otherwise it gets all of it.
void Applier::AdvanceSnapshot() {
  using Progress = Snapshotter::Progress;
  constexpr int kWritingTimePerSnapshotTime = 4;
  if (snapshots_ == nullptr) return;
  const Clock::time_point start = Clock::now();
  Clock::duration budget = std::chrono::milliseconds(1);
  if (snapshot_ != Progress::kDone && start < last_batch_ + kIdleAfter) {
    if (start < last_snapshot_work_ + std::chrono::milliseconds(1)) return;
    budget = (start - last_snapshot_work_) / kWritingTimePerSnapshotTime;
  }
  const bool was_under_way = snapshot_ != Progress::kDone;
  do {
    snapshot_ = snapshots_->Step();
    last_snapshot_work_ = Clock::now();
  } while (snapshot_ == Progress::kWorking && last_snapshot_work_ < start + budget);
  // Work that renumbers vertices waits for the end of a snapshot.
  if (was_under_way && snapshot_ == Progress::kDone) must_settle_ = idle_settle_;
}

}  // namespace twohop
