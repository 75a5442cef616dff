#include "server/write/writer.h"

#include <algorithm>
#include <atomic>
#include <future>
#include <memory>

#include <spdlog/spdlog.h>

#include "common/status.h"
#include "server/write/batch_decoder.h"

namespace twohop {
namespace {

using Clock = std::chrono::steady_clock;
using std::chrono::milliseconds;

// Longer than the gap between two batches of a busy client.
constexpr milliseconds kIdleAfter(20);
constexpr milliseconds kLongWait(60'000);

// Clients retry UNAVAILABLE, which may outlast a failing disk. A full one needs a person.
absl::Status AsRefusal(const absl::Status& failure) {
  if (failure.ok()) return failure;
  const bool full = absl::IsResourceExhausted(failure) || absl::IsOutOfRange(failure);
  return {full ? absl::StatusCode::kResourceExhausted : absl::StatusCode::kUnavailable,
          "the daemon cannot write its data: " + std::string(failure.message())};
}

}  // namespace

Writer::Writer(Graph& graph, Log* log, WriteObserver& observer, WriterOptions options)
    : graph_(&graph),
      log_(log),
      observer_(&observer),
      options_(std::move(options)),
      admission_(options_.admission),
      applying_([this] { RunApplying(); }) {
  if (log_ != nullptr) logging_ = std::thread([this] { RunLogging(); });
}

absl::Status Writer::Submit(std::string request, Done done) {
  const Clock::time_point start = Clock::now();
  TWOHOP_ASSIGN(EdgeBatch batch, DecodeBatch(request, options_.max_batch_edges));
  TWOHOP_TRY(LogStatus());
  const Claim claim = ClaimOf(request.size(), batch, graph_->options());
  TWOHOP_TRY(admission_.Acquire(claim));
  return QueueBatch(
      {Task::Kind::kBatch, std::move(request)}, std::move(batch), 1, claim,
      [this, start, done = std::move(done)](const absl::StatusOr<Acknowledgement>& result) {
        if (result.ok()) observer_->OnAcknowledged(Clock::now() - start);
        done(result);
      });
}

absl::Status Writer::Follow(EdgeBatch& batch, uint64_t steps, Done done) {
  const Claim claim = ClaimOf(batch.MemoryBytes(), batch, graph_->options());
  TWOHOP_TRY(admission_.Acquire(claim));
  return QueueBatch({}, std::move(batch), steps, claim, std::move(done));
}

absl::Status Writer::QueueBatch(Task task, EdgeBatch batch, uint64_t steps, const Claim& claim,
                                Done done) {
  task.run = [this, claim, steps, batch = std::move(batch),
              done = std::move(done)](const absl::Status& logged) {
    const absl::StatusOr<EdgeCounts> counts = logged.ok() ? graph_->Apply(batch, steps) : logged;
    admission_.Release(claim);
    if (counts.ok()) {
      done(Acknowledgement{graph_->position(), *counts});
    } else {
      done(counts.status());
    }
  };
  absl::Status queued = Queue(std::move(task));
  if (!queued.ok()) admission_.Release(claim);
  return queued;
}

absl::StatusOr<Position> Writer::Settle(const Cancelled& cancelled) {
  return Await<Position>(Task::Kind::kOther, cancelled, [this](const Cancelled& abandoned) {
    while (!graph_->SettleSome() && !abandoned()) {
    }
    return graph_->position();
  });
}

absl::StatusOr<SnapshotFile> Writer::Snapshot(const Cancelled& cancelled) {
  if (log_ == nullptr) {
    return absl::FailedPreconditionError(
        "the daemon runs with --in-memory, and takes no snapshots");
  }
  return Await<SnapshotFile>(Task::Kind::kSnapshot, cancelled,
                             [this](const Cancelled& /*abandoned*/) { return SaveSnapshot(); });
}

void Writer::Close() {
  to_log_.Close();
  if (logging_.joinable()) logging_.join();
  to_apply_.Close();
  if (applying_.joinable()) applying_.join();
}

absl::Status Writer::SaveLastSnapshot() {
  if (log_ == nullptr || log_->HasSnapshotOf(*graph_)) return absl::OkStatus();
  if (!LogStatus().ok()) TWOHOP_TRY(log_->Repair());
  TWOHOP_TRY(log_->Cut());
  return SaveSnapshot().status();
}

absl::Status Writer::Queue(Task task) {
  if ((log_ != nullptr ? to_log_ : to_apply_).Push(task)) return absl::OkStatus();
  return absl::UnavailableError("the daemon is stopping");
}

template <typename Result>
absl::StatusOr<Result> Writer::Await(Task::Kind kind, const Cancelled& cancelled,
                                     std::function<absl::StatusOr<Result>(const Cancelled&)> work) {
  struct Call {
    std::promise<absl::StatusOr<Result>> result;
    std::atomic<bool> abandoned = false;
  };
  const auto call = std::make_shared<Call>();
  auto result = call->result.get_future();
  TWOHOP_TRY(
      Queue({.kind = kind, .run = [call, work = std::move(work)](const absl::Status& logged) {
               if (call->abandoned) return;
               call->result.set_value(logged.ok() ? work([&] { return call->abandoned.load(); })
                                                  : logged);
             }}));
  while (result.wait_for(milliseconds(10)) == std::future_status::timeout) {
    call->abandoned = cancelled();
    if (call->abandoned) return absl::CancelledError("the call was cancelled");
  }
  return result.get();
}

void Writer::RunLogging() {
  while (auto tasks = to_log_.TakeAll(LogStatus().ok() ? kLongWait : options_.repair_interval)) {
    // A group ends at a snapshot, which must see just the batches before it.
    for (auto first = tasks->begin(); first != tasks->end();) {
      auto last = std::ranges::find(first, tasks->end(), Task::Kind::kSnapshot, &Task::kind);
      if (last != tasks->end()) ++last;
      LogGroup({first, last});
      first = last;
    }
    if (LogStatus().ok()) {
      if (!log_->WantsSnapshot()) continue;
      Task task{.kind = Task::Kind::kSnapshot, .run = [this](const absl::Status& cut) {
                  if (cut.ok()) SaveSnapshot().IgnoreError();
                }};
      LogGroup({&task, 1});
    } else if (Clock::now() >= next_repair_) {
      SetLogStatus(log_->Repair());
    }
  }
}

void Writer::LogGroup(std::span<Task> tasks) {
  std::vector<std::string_view> requests;
  uint64_t bytes = 0;
  for (const Task& task : tasks) {
    if (task.kind == Task::Kind::kBatch) requests.push_back(task.request);
    bytes += task.request.size();
  }
  if (!requests.empty() && LogStatus().ok()) {
    const Clock::time_point start = Clock::now();
    SetLogStatus(log_->Append(requests));
    if (LogStatus().ok()) observer_->OnLogged(bytes, Clock::now() - start);
  }
  for (Task& task : tasks) {
    if (task.kind == Task::Kind::kSnapshot && LogStatus().ok()) SetLogStatus(log_->Cut());
    if (task.kind != Task::Kind::kOther) task.logged = LogStatus();
    to_apply_.Push(task);
  }
}

void Writer::SetLogStatus(const absl::Status& status) {
  const std::lock_guard lock(mutex_);
  if (!status.ok()) next_repair_ = Clock::now() + options_.repair_interval;
  if (status.ok() == log_status_.ok()) return;
  log_status_ = AsRefusal(status);
  if (status.ok()) {
    spdlog::info("the data directory takes writes again");
  } else {
    spdlog::error("refusing writes: {}", MessageOf(status));
  }
  options_.on_writable(status.ok());
}

absl::Status Writer::LogStatus() const {
  const std::lock_guard lock(mutex_);
  return log_status_;
}

void Writer::RunApplying() {
  milliseconds patience = kIdleAfter;
  while (auto tasks = to_apply_.TakeAll(patience)) {
    for (Task& queued : *tasks) {
      const Task task = std::move(queued);  // Frees each batch as soon as it is applied.
      task.run(task.logged);
    }
    if (!tasks->empty()) {
      patience = kIdleAfter;
    } else {
      patience = !options_.idle_settle || graph_->SettleSome() ? kLongWait : milliseconds(0);
    }
  }
}

absl::StatusOr<SnapshotFile> Writer::SaveSnapshot() {
  const Clock::time_point start = Clock::now();
  absl::StatusOr<SnapshotFile> file = log_->SaveSnapshot(*graph_);
  const WriteObserver::Seconds took = Clock::now() - start;
  observer_->OnSnapshot(file.ok(), took);
  if (!file.ok()) {
    spdlog::error("the snapshot failed, and the log is kept: {}", MessageOf(file.status()));
    return AsRefusal(file.status());
  }
  spdlog::info("wrote {}: {} bytes in {:.3f} s", file->name, file->bytes, took.count());
  return file;
}

}  // namespace twohop
