#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include <absl/status/status.h>

#include "server/config/daemon_options.h"
#include "server/observe/auditor.h"
#include "server/observe/metrics.h"
#include "server/observe/metrics_endpoint.h"
#include "server/rpc/backend.h"
#include "server/rpc/rpc_server.h"
#include "server/storage/directory.h"
#include "server/write/writer.h"

namespace twohop {

// Puts the parts together, and starts and stops them in order.
class Daemon {
 public:
  explicit Daemon(DaemonOptions options) : options_(std::move(options)) {}
  ~Daemon() { StopServing(); }

  // Binds the ports first, so that a taken one changes nothing on disk, and health can be asked
  // during recovery. Fails as cancelled if `cancelled` returns true meanwhile.
  absl::Status Start(std::function<bool()> cancelled);

  // Finishes the batches that were accepted, ends the calls, and saves a snapshot.
  absl::Status Stop();

 private:
  absl::Status OpenGraph(std::function<bool()> cancelled);
  void StopServing();
  std::vector<prometheus::MetricFamily> Scrape() const;

  // Each member may use those above it.
  const DaemonOptions options_;
  Metrics metrics_;
  std::unique_ptr<Directory> directory_;
  std::unique_ptr<Graph> graph_;
  std::unique_ptr<Log> log_;
  std::optional<Writer> writer_;
  std::optional<Auditor> auditor_;
  Served served_;
  std::optional<Backend> backend_;
  std::unique_ptr<MetricsEndpoint> metrics_endpoint_;
  std::unique_ptr<RpcServer> server_;
};

}  // namespace twohop
