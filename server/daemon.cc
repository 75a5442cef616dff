#include "server/daemon.h"

#include <algorithm>
#include <iterator>

#include <spdlog/spdlog.h>

#include "common/status.h"
#include "core/sketch/registers.h"
#include "server/config/machine.h"
#include "server/observe/graph_metrics.h"
#include "server/storage/local_log.h"
#include "server/storage/recovery.h"

namespace twohop {

absl::Status Daemon::Start(std::function<bool()> cancelled) {
  TWOHOP_ASSIGN(Access access, Access::Load(options_.access));
  backend_.emplace(options_, std::move(access), metrics_);
  TWOHOP_ASSIGN(server_, RpcServer::Start(*backend_));
  TWOHOP_ASSIGN(metrics_endpoint_,
                MetricsEndpoint::Start(options_.metrics_listen, [this] { return Scrape(); }));
  spdlog::info("listening on {}, with metrics on {}", server_->address().ToString(),
               metrics_endpoint_->address().ToString());

  TWOHOP_TRY(OpenGraph(std::move(cancelled)));
  const Limits& limits = options_.limits;
  writer_.emplace(
      *graph_, log_.get(), metrics_,
      WriterOptions{.max_batch_edges = limits.max_batch_edges,
                    .idle_settle = options_.idle_settle,
                    .admission = {limits.max_queued_bytes, limits.max_memory, ResidentMemory},
                    .on_writable = [this](bool writable) { server_->SetHealth(true, writable); }});
  if (options_.audit_budget > 0) auditor_.emplace(*graph_, metrics_, options_.audit_budget);
  served_.graph = graph_.get();
  served_.writer = &*writer_;
  backend_->served = &served_;
  server_->SetHealth(true, true);

  const GraphOptions& graph = graph_->options();
  const GraphStats stats = graph_->Stats();
  spdlog::info("serving {} vertices and {} {} edges: phi {}, k {}, {} registers, {} shards, {}",
               stats.vertices, stats.edges, graph.directed ? "directed" : "undirected", graph.phi,
               graph.k, graph.registers, graph.shards, SimdTarget());
  return absl::OkStatus();
}

absl::Status Daemon::OpenGraph(std::function<bool()> cancelled) {
  if (options_.in_memory) {
    TWOHOP_ASSIGN(graph_, Graph::Create(options_.recovery.graph));
    served_.graph_id = NewGraphId();
    return absl::OkStatus();
  }
  absl::StatusOr<std::unique_ptr<Directory>> directory = LockDirectory(options_.data_dir);
  TWOHOP_TRY(InContext("--data-dir", directory.status()));
  directory_ = *std::move(directory);

  RecoveryOptions recovery = options_.recovery;
  recovery.cancelled = std::move(cancelled);
  TWOHOP_ASSIGN(Recovered recovered, Recover(*directory_, recovery));
  TWOHOP_ASSIGN(log_, LocalLog::Open(*directory_, recovered, options_.snapshot_log_bytes));
  graph_ = std::move(recovered.graph);
  served_.graph_id = recovered.label.graph_id;
  return absl::OkStatus();
}

absl::Status Daemon::Stop() {
  StopServing();
  return writer_->SaveLastSnapshot();
}

void Daemon::StopServing() {
  if (writer_) writer_->Close();
  if (server_) server_->SetHealth(false, false);
  server_.reset();
}

std::vector<prometheus::MetricFamily> Daemon::Scrape() const {
  const Served* served = backend_->served;
  std::vector<prometheus::MetricFamily> families = metrics_.Collect();
  const auto gauge = [&](const char* name, const char* help, uint64_t value) {
    families.push_back(GaugeFamily(name, help, static_cast<double>(value)));
  };
  gauge("twohop_ready", "0 during recovery, then 1.", served != nullptr ? 1 : 0);
  gauge("twohop_memory_bytes", "Resident memory of the process.", ResidentMemory());
  gauge("twohop_memory_limit_bytes", "The value of --max-memory.", options_.limits.max_memory);
  gauge("twohop_open_streams", "Open ingest and export streams.", backend_->streams.size());
  gauge("twohop_watchers", "Open watch streams.", backend_->watchers.size());
  if (served != nullptr) {
    gauge("twohop_queued_bytes", "Batches waiting to be applied.", served->writer->queued_bytes());
    gauge("twohop_storage_writable", "0 while a disk fault refuses writes, else 1.",
          served->writer->writable() ? 1 : 0);
    std::ranges::move(GraphMetrics(*served->graph), std::back_inserter(families));
    if (options_.metrics_top > 0)
      families.push_back(TopScores(*served->graph, options_.metrics_top));
  }
  return families;
}

}  // namespace twohop
