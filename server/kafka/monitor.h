#pragma once

#include <chrono>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "server/kafka/kafka_client.h"
#include "server/kafka/progress.h"
#include "server/write/stop_flag.h"

namespace twohop {

// Asks the brokers for the topic's end twice a second, and so knows whether they can be reached and
// how far behind the graph is. Thread-safe.
class Monitor {
 public:
  struct Reading {
    absl::Status reached;  // DataLoss if the number of partitions has changed.
    uint64_t lag_messages = 0;
    double lag_seconds = 0;  // Since it first saw the oldest message that is still not applied.
  };

  // `on_reading` is called after each, on the monitor's thread. `progress` outlives the monitor.
  Monitor(KafkaClient client, const Progress& progress,
          std::function<void(const Reading&)> on_reading);
  ~Monitor() { Stop(); }

  // Waits for the thread.
  void Stop() {
    stop_.Raise();
    if (thread_.joinable()) thread_.join();
  }

  // The offset after the last committed one in each partition, as of now.
  absl::StatusOr<std::vector<int64_t>> AskForEnds() const;

  Reading last_reading() const;

 private:
  struct Sighting {
    std::chrono::steady_clock::time_point time;
    std::vector<int64_t> ends;
  };

  void Run();
  Reading Read();

  const KafkaClient client_;
  const Progress* progress_;
  const std::function<void(const Reading&)> on_reading_;
  std::deque<Sighting> unreached_;  // The thread's. Oldest first.

  mutable std::mutex mutex_;
  Reading last_reading_;
  StopFlag stop_;
  std::jthread thread_;
};

}  // namespace twohop
