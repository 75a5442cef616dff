#pragma once

#include <algorithm>
#include <chrono>

#include "server/kafka/progress.h"
#include "server/storage/snapshot_keeper.h"
#include "server/write/log.h"

namespace twohop {

// The data directory of a daemon whose log is a Kafka topic. It holds snapshots alone, each with
// its place in the topic.
class TopicLog : public Log {
 public:
  // `progress` is moved by the thread that saves snapshots, and outlives the log.
  TopicLog(Directory& directory, const Recovered& recovered, const Progress& progress,
           uint64_t snapshot_log_bytes)
      : snapshots_(directory, recovered),
        progress_(&progress),
        snapshot_log_bytes_(snapshot_log_bytes) {}

  absl::Status FinishErasing() { return snapshots_.FinishErasing(); }

  absl::Status Append(std::span<const std::string_view> /*requests*/) override {
    return absl::InternalError("batches must go through the topic");
  }
  absl::Status Repair() override { return absl::OkStatus(); }

  // Retention goes by time too, so even a quiet topic must not get far ahead of the last snapshot.
  bool WantsSnapshot() const override {
    const uint64_t bytes = progress_->bytes() - bytes_at_cut_;
    const bool old = std::chrono::steady_clock::now() - last_cut_ > std::chrono::hours(1);
    return bytes >= (old ? 1 : std::max(snapshot_log_bytes_, snapshots_.last_bytes()));
  }
  absl::Status Cut() override {
    bytes_at_cut_ = progress_->bytes();
    last_cut_ = std::chrono::steady_clock::now();
    return absl::OkStatus();
  }

  absl::StatusOr<SnapshotFile> SaveSnapshot(const Graph& graph) override {
    return snapshots_.Save(graph, progress_->place().Encode());
  }
  bool HasSnapshotOf(const Graph& graph) const override { return snapshots_.HasSnapshotOf(graph); }

 private:
  SnapshotKeeper snapshots_;
  const Progress* progress_;
  const uint64_t snapshot_log_bytes_;
  uint64_t bytes_at_cut_ = 0;
  std::chrono::steady_clock::time_point last_cut_ = std::chrono::steady_clock::now();
};

}  // namespace twohop
