#include "server/write/write_path.h"

#include <atomic>
#include <future>
#include <memory>

#include <spdlog/spdlog.h>

#include "common/status.h"
#include "core/engine/engine.h"
#include "server/write/batch_cost.h"

namespace twohop {
namespace {

// A call that waits for the applier's thread.
template <typename Result>
struct AwaitedCall {
  std::promise<absl::StatusOr<Result>> result;
  std::atomic<bool> abandoned = false;
};

// Has `post` queue a task that calls `work` with the AwaitedCall, and waits for its result. A
// caller that is cancelled returns at once; `work` is then skipped or, if it has begun, sees it
// abandoned.
template <typename Result>
absl::StatusOr<Result> AwaitTask(const CancelCheck& cancelled, auto post, const auto& work) {
  const auto call = std::make_shared<AwaitedCall<Result>>();
  auto result = call->result.get_future();
  TWOHOP_TRY(post([call, work](const absl::Status& logged) {
    if (!call->abandoned) logged.ok() ? work(call) : call->result.set_value(logged);
  }));
  while (result.wait_for(std::chrono::milliseconds(10)) == std::future_status::timeout) {
    call->abandoned = cancelled();
    if (call->abandoned) return absl::CancelledError("the call was cancelled");
  }
  return result.get();
}

absl::StatusOr<Position> AwaitSettled(Graph& graph, const CancelCheck& cancelled, auto post) {
  return AwaitTask<Position>(cancelled, post, [&graph](const auto& call) {
    while (!graph.SettleSome() && !call->abandoned) continue;
    call->result.set_value(graph.position());
  });
}

}  // namespace

WritePath::WritePath(Parts parts, uint64_t max_batch_edges, MachineClocks clocks)
    : parts_(parts),
      max_batch_edges_(max_batch_edges),
      clock_(std::move(clocks), parts.applier->graph(), parts.other_clocks),
      tag_names_(parts.applier->graph()) {
  parts_.memory->Attach(Engine::Of(parts_.applier->graph()).growth_bound(),
                        std::bind_front(&WritePath::Compact, this));
}

absl::Status WritePath::AppendWith(decltype(&Log::Append) append, GetRequest get_request,
                                   AckCallback done, BatchHeader header,
                                   const CancelCheck& cancelled) {
  const auto start = std::chrono::steady_clock::now();
  std::string request;
  BatchCost cost;
  const auto admit = [&]() -> absl::Status {
    TWOHOP_ASSIGN(const WaitingLine::Place turn, admission_.Join(1, cancelled));
    TWOHOP_ASSIGN(request, get_request());
    TWOHOP_ASSIGN(const BatchSize size, MeasureBatch(request, max_batch_edges_));
    TWOHOP_TRY(parts_.log->CheckWritable());
    cost = CostOf(size, Engine::Of(parts_.applier->graph()).growth_bound());
    return parts_.memory->AdmitBatch(BatchSource::kClient, cost, cancelled);
  };
  TWOHOP_TRY(admit());
  TagNames::Names names;
  const auto queue = [&]() -> absl::Status {
    TWOHOP_ASSIGN(EdgeBatch batch, DecodeBatch(request, max_batch_edges_));
    TWOHOP_ASSIGN(header.stamp, clock_.StampOf(batch));
    TWOHOP_ASSIGN(names, tag_names_.Admit(batch));
    auto finish = [this, cost, names, start, done = std::move(done)](const auto& result) {
      Release(cost, names);
      if (result.ok()) parts_.observer->OnAcknowledged(std::chrono::steady_clock::now() - start);
      done(result);
    };
    return (parts_.log->*append)(std::move(request), std::move(batch), header, std::move(finish));
  };
  absl::Status queued = queue();
  if (!queued.ok()) Release(cost, names);
  return queued;
}

void WritePath::Release(const BatchCost& cost, const TagNames::Names& names) {
  parts_.memory->ReleaseBatch(BatchSource::kClient, cost);
  tag_names_.Release(names);
}

absl::StatusOr<Acknowledgement> WritePath::Apply(GetRequest request, const CancelCheck& cancelled,
                                                 const std::shared_ptr<RowObserver>& observer) {
  const auto append = [&](AckCallback done) {
    return AppendWith(&Log::AppendBlocking, request, std::move(done), {.observer = observer},
                      cancelled);
  };
  return AwaitBatch(append, [&] {
    if (observer && cancelled()) observer->Abandon();
  });
}

absl::StatusOr<Acknowledgement> WritePath::AppendOwn(std::string request, EdgeBatch batch,
                                                     const BatchHeader& header) const {
  TWOHOP_TRY(parts_.log->CheckWritable());
  return AwaitBatch([&](AckCallback done) {
    return parts_.log->AppendBlocking(std::move(request), std::move(batch), header,
                                      std::move(done));
  });
}

absl::StatusOr<Acknowledgement> WritePath::Clear(const CancelCheck& cancelled) {
  const std::string request(kRequestToDeleteAll);
  TWOHOP_ASSIGN(EdgeBatch batch, DecodeBatch(request, 0));
  TWOHOP_ASSIGN(WaitingLine::Place turn, admission_.Join(1, cancelled));
  TWOHOP_ASSIGN(const Stamp stamp, clock_.StampOf(batch));
  absl::StatusOr<Acknowledgement> cleared;
  const auto clear_and_erase = [&] {
    cleared = AppendOwn(request, batch, {stamp});
    // If this fails, that is logged, and the graph is empty all the same.
    if (cleared.ok()) Snapshot([] { return false; }).IgnoreError();
  };
  if (parts_.log->WithSpareRoom(clear_and_erase)) return cleared;
  turn.reset();
  return AppendOwn(request, std::move(batch), {stamp});
}

absl::Status WritePath::StartWindow(const Window& window, bool allow_loss,
                                    const CancelCheck& cancelled) {
  const Graph& graph = parts_.applier->graph();
  const Window stored = Engine::Of(graph).window().window;
  // A pause costs nothing under a window that is ending, or whose clock is to be that of the edges.
  const bool stays_by_wall = window.seconds > 0 && window.clock == Window::Clock::kWall;
  TWOHOP_TRY(clock_.Start(allow_loss || !stays_by_wall, cancelled));
  if (window == stored) return absl::OkStatus();

  const BatchHeader header{clock_.Now(window), window};
  const absl::Status loss = CheckNothingIsLost(graph, window, header.stamp.tick);
  if (!allow_loss) TWOHOP_TRY(loss);
  if (stored.seconds == 0) TWOHOP_TRY(CheckRoomForTimes());
  const uint64_t edges = graph.Stats().edges;
  TWOHOP_ASSIGN(const Acknowledgement changed, InContext("--window", AppendOwn("", {}, header)));
  if (edges == 0) return absl::OkStatus();
  spdlog::log(loss.ok() ? spdlog::level::info : spdlog::level::warn,
              "changed from {} to {}: {} of {} edges have expired{}", FlagsOf(stored),
              FlagsOf(window), changed.counts.expired, edges,
              stored.seconds == 0 ? ", and all are dated from now" : "");
  return absl::OkStatus();
}

absl::Status WritePath::CheckRoomForTimes() const {
  const uint64_t needed =
      parts_.memory->resident() + parts_.applier->graph().Stats().edges * EdgeTimes::kBytesPerEdge;
  if (parts_.applier->graph().Stats().edges == 0 || needed <= parts_.memory->write_ceiling())
    return absl::OkStatus();
  return absl::ResourceExhaustedError(fmt::format(
      "with times for --window the graph needs {} MiB, and --max-memory leaves it {} MiB",
      needed >> 20, parts_.memory->write_ceiling() >> 20));
}

absl::Status WritePath::Tick(const CancelCheck& cancelled) {
  const std::optional<Stamp> due = clock_.DueTick(cancelled);
  if (!due) return absl::OkStatus();
  absl::Status logged = AppendOwn("", {}, {*due}).status();
  if (logged.ok() || parts_.replica != nullptr || due->rewinds) return logged;
  // The disk is at fault, but edges must expire all the same. Nothing is lost by leaving this tick
  // out of the log, since the next batch that is logged, or the next start, has a later one.
  return AwaitBatch([&](AckCallback done) {
           return parts_.log->PostAtEnd(
               parts_.applier->TaskFor({}, {*due}, /*steps=*/0, std::move(done)), cancelled);
         })
      .status();
}

// A snapshot holds buffers and keeps vertices from being renumbered, so it is finished first.
absl::Status WritePath::Compact(const CancelCheck& cancelled) const {
  const auto post = [&](const auto& task) { return parts_.applier->Post(task); };
  return AwaitTask<bool>(cancelled, post,
                         [parts = parts_](const auto& call) {
                           if (parts.snapshots != nullptr) Snapshotter::StepToEnd(*parts.snapshots);
                           Engine& engine = Engine::Of(parts.applier->graph());
                           while (!engine.SettleSome() && !call->abandoned) continue;
                           engine.FreeBuffers();
                           call->result.set_value(true);
                         })
      .status();
}

absl::StatusOr<Position> WritePath::Settle(const CancelCheck& cancelled) {
  return AwaitSettled(parts_.applier->graph(), cancelled,
                      [&](const auto& task) { return parts_.log->PostAtEnd(task, cancelled); });
}

absl::StatusOr<Position> WritePath::SettleApplied(const CancelCheck& cancelled) {
  return AwaitSettled(parts_.applier->graph(), cancelled,
                      [&](const auto& task) { return parts_.applier->Post(task); });
}

absl::StatusOr<SnapshotFile> WritePath::Snapshot(const CancelCheck& cancelled) {
  if (parts_.snapshots == nullptr)
    return absl::FailedPreconditionError(
        "the daemon runs with --in-memory, and takes no snapshots");
  return AwaitTask<SnapshotFile>(
      cancelled, std::bind_front(&Log::PostAtCheckpoint, parts_.log), [this](const auto& call) {
        parts_.snapshots->Start([call](const auto& file) { call->result.set_value(file); });
      });
}

// NOLINTBEGIN(readability-make-member-function-const): they change the parts.
void WritePath::Close() {
  parts_.log->Close();
  parts_.applier->Close();
}

absl::Status WritePath::SaveLastSnapshot() {
  if (parts_.snapshots == nullptr || parts_.snapshots->IsCurrent()) return absl::OkStatus();
  TWOHOP_TRY(parts_.log->FinalCheckpoint());
  return parts_.snapshots->Save().status();
}
// NOLINTEND(readability-make-member-function-const)

}  // namespace twohop
