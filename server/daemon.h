#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include <absl/status/status.h>

#include "server/config/daemon_options.h"
#include "server/kafka/topic.h"
#include "server/observe/auditor.h"
#include "server/observe/metrics.h"
#include "server/observe/metrics_endpoint.h"
#include "server/peers/peer_client.h"
#include "server/rpc/backend.h"
#include "server/rpc/rpc_server.h"
#include "server/storage/directory.h"
#include "server/write/writer.h"

namespace twohop {

// Puts the parts together, and starts and stops them in order.
class Daemon {
 public:
  // `on_failure` is called, on any thread, if the daemon cannot go on. Stop then returns why.
  Daemon(DaemonOptions options, std::function<void()> on_failure)
      : options_(std::move(options)), on_failure_(std::move(on_failure)) {}
  ~Daemon() { StopServing(); }

  // Binds the ports first, so that a taken one changes nothing on disk, and health can be asked
  // during recovery. Fails as cancelled if `cancelled` returns true meanwhile.
  absl::Status Start(const std::function<bool()>& cancelled);

  // Finishes the batches that were accepted, ends the calls, and saves a snapshot.
  absl::Status Stop();

 private:
  absl::Status OpenGraph(const std::function<bool()>& cancelled);
  absl::Status OpenLog(const Recovered& recovered);
  absl::Status FollowTopic(const std::function<bool()>& cancelled);
  AdmissionOptions admission() const;
  void SetServing(bool serving);
  void SetWritable(bool writable);
  void StopServing();
  std::vector<prometheus::MetricFamily> Scrape() const;

  // Each member may use those above it.
  const DaemonOptions options_;
  const std::function<void()> on_failure_;
  std::mutex health_mutex_;
  bool serving_ = false;
  bool writable_ = true;
  Metrics metrics_;
  std::unique_ptr<Directory> directory_;
  std::unique_ptr<Graph> graph_;
  Progress progress_{{}};
  std::unique_ptr<Log> log_;
  std::optional<Writer> writer_;
  std::optional<Topic> topic_;
  std::unique_ptr<PeerClient> peers_;
  std::optional<Auditor> auditor_;
  Components components_;
  std::optional<Backend> backend_;
  std::unique_ptr<MetricsEndpoint> metrics_endpoint_;
  std::unique_ptr<RpcServer> server_;
};

}  // namespace twohop
