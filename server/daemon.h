#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include <absl/status/status.h>

#include "server/config/daemon_options.h"
#include "server/health.h"
#include "server/http/http_server.h"
#include "server/observe/metrics.h"
#include "server/observe/metrics_endpoint.h"
#include "server/rpc/backend.h"
#include "server/rpc/rpc_server.h"
#include "server/served_graph.h"

namespace twohop {

// Puts a ServedGraph behind the ports, and starts and stops both in order.
class Daemon {
 public:
  // `on_failure` is called, on any thread, if the daemon cannot go on. Stop then returns why.
  Daemon(DaemonOptions options, std::function<void()> on_failure);
  ~Daemon() { StopServing(); }

  // Binds the ports first, so that a port in use stops it before it touches the disk, and so that
  // health checks work during recovery. Fails as cancelled if `cancelled` returns true meanwhile.
  absl::Status Start(const CancelCheck& cancelled);

  // Finishes the batches that were accepted, ends the calls, and saves a snapshot.
  absl::Status Stop();

 private:
  void GiveBackFreeMemory();
  void WatchMemory(const std::stop_token& stop);
  void StopServing();
  std::vector<prometheus::MetricFamily> Scrape() const;

  // Each member may use those above it.
  const DaemonOptions options_;
  Health health_;
  Metrics metrics_;
  const MemoryBudget::Options memory_options_;
  MemoryBudget memory_{memory_options_};
  ServedGraph served_;
  std::jthread auditor_;
  std::jthread memory_watcher_;
  std::optional<Backend> backend_;
  MetricsEndpoint metrics_endpoint_;
  std::unique_ptr<RpcServer> server_;
  std::unique_ptr<HttpServer> http_server_;  // Null without --http-listen.
};

}  // namespace twohop
