#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <thread>

#include "server/config/daemon_options.h"
#include "server/kafka/kafka_log.h"
#include "server/peers/counting_log.h"
#include "server/peers/peer_client.h"
#include "server/rpc/backend.h"
#include "server/storage/start_up_check.h"
#include "server/write/write_path.h"

namespace twohop {

// The graph that a daemon serves, with all that keeps it: the data directory, the stored settings,
// the log, the write path and the other graph partitions. It knows nothing of ports or calls.
class ServedGraph {
 public:
  // The pointers outlive it. Any thread may call the functions.
  struct Parts {
    const DaemonOptions* options;
    WriteObserver* observer;
    MemoryBudget* memory;
    std::function<void(bool)> on_writable;  // Told whether the log takes batches.
    std::function<void()> on_failure;       // The graph cannot go on. Save then returns why.
  };

  explicit ServedGraph(Parts parts) : parts_(std::move(parts)) {}

  // Recovers the graph, catches up with its log, and settles it.
  absl::Status Open(const StartUpCheck& memory_check, const CancelCheck& cancelled);
  // Refuses new batches, and finishes those that were accepted. Queries may go on.
  void Close();
  // Call after Close. Saves a snapshot unless the last one is current.
  absl::Status Save();

  // Null unless the log is a Kafka topic. Any thread may call this, even during Open.
  const KafkaLog* topic() const { return kafka_; }
  // Call these once Open has succeeded.
  const Components& components() const { return components_; }
  void LogSettings() const;
  bool storage_is_writable() const { return kafka_ != nullptr || log_->CheckWritable().ok(); }

 private:
  absl::StatusOr<Recovered> Load(const StartUpCheck& memory_check, const CancelCheck& cancelled);
  absl::Status OpenLog(Recovered& recovered, const CancelCheck& cancelled);
  absl::Status StartWindow(const CancelCheck& cancelled);

  // Each member may use those above it.
  const Parts parts_;
  const DaemonOptions& options_ = *parts_.options;
  std::unique_ptr<Directory> directory_;
  std::unique_ptr<Graph> graph_;
  std::unique_ptr<SnapshotScheduler> snapshots_;  // Null with --in-memory.
  std::optional<Applier> applier_;
  std::unique_ptr<Log> log_;
  std::atomic<KafkaLog*> kafka_ = nullptr;  // The same object as `log_` if that is a Kafka topic.
  std::unique_ptr<PeerClient> peers_;       // These two are null unless the graph is split.
  std::unique_ptr<CountingLog> counting_log_;
  std::optional<WritePath> write_path_;
  std::jthread ticker_;
  Components components_;
};

}  // namespace twohop
