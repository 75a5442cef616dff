#include "server/kafka/monitor.h"

#include "common/status.h"
#include "server/kafka/topic_reader.h"

namespace twohop {

Monitor::Monitor(KafkaClient client, const Progress& progress,
                 std::function<void(const Reading&)> on_reading)
    : client_(std::move(client)),
      progress_(&progress),
      on_reading_(std::move(on_reading)),
      thread_([this] { Run(); }) {}

absl::StatusOr<std::vector<int64_t>> Monitor::AskForEnds() const {
  const absl::StatusOr<int> partitions = client_.CountPartitions();
  if (!partitions.ok()) return absl::UnavailableError(partitions.status().message());
  std::vector<int64_t> ends(progress_->place().partitions.size());
  if (*partitions != std::ssize(ends)) return PartitionsChanged(ends.size(), *partitions);
  for (int i = 0; i < *partitions; ++i) {
    TWOHOP_ASSIGN(const KafkaClient::Bounds bounds, client_.BoundsOf(i));
    ends[i] = bounds.end;
  }
  return ends;
}

Monitor::Reading Monitor::last_reading() const {
  const std::lock_guard lock(mutex_);
  return last_reading_;
}

void Monitor::Run() {
  while (!stop_.RaisedWithin(std::chrono::milliseconds(500))) {
    const Reading reading = Read();
    {
      const std::lock_guard lock(mutex_);
      last_reading_ = reading;
    }
    on_reading_(reading);
  }
}

Monitor::Reading Monitor::Read() {
  constexpr size_t kMostSightings = 4096;
  absl::StatusOr<std::vector<int64_t>> ends = AskForEnds();
  const auto now = std::chrono::steady_clock::now();
  Reading reading{ends.status()};
  if (ends.ok() && unreached_.size() < kMostSightings) unreached_.push_back({now});
  if (ends.ok()) unreached_.back().ends = *std::move(ends);
  while (!unreached_.empty() && progress_->LagBehind(unreached_.front().ends) == 0)
    unreached_.pop_front();
  if (unreached_.empty()) return reading;
  reading.lag_messages = progress_->LagBehind(unreached_.back().ends);
  reading.lag_seconds = std::chrono::duration<double>(now - unreached_.front().time).count();
  return reading;
}

}  // namespace twohop
