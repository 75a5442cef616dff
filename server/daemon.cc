#include "server/daemon.h"

#include <malloc.h>

#include <algorithm>
#include <iterator>

#include <spdlog/spdlog.h>

#include "common/sleep.h"
#include "common/status.h"
#include "core/engine/engine.h"
#include "core/traversal/scratch_sets.h"
#include "server/config/machine.h"
#include "server/http/routes.h"
#include "server/observe/auditor.h"
#include "server/observe/graph_metrics.h"
#include "server/peers/peer_service.h"

namespace twohop {

Daemon::Daemon(DaemonOptions options, std::function<void()> on_failure)
    : options_(std::move(options)),
      health_([this](bool serving, bool writable) { server_->SetHealth(serving, writable); }),
      memory_options_{MemoryPlan::For(options_.limits.max_memory, options_.limits.max_message_bytes,
                                      !options_.in_memory),
                      options_.limits.max_queued_bytes, ResidentMemory,
                      [this] { GiveBackFreeMemory(); }},
      served_({&options_, &metrics_, &memory_, std::bind_front(&Health::SetWritable, &health_),
               std::move(on_failure)}) {}

// A client that is reading a list asks for its next page within moments.
void Daemon::GiveBackFreeMemory() {
  if (backend_) backend_->lists.DropIdle(std::chrono::seconds(1));
  ScratchSets::FreeIdle();
  malloc_trim(0);
}

absl::Status Daemon::Start(const CancelCheck& cancelled) {
  TWOHOP_ASSIGN(Access access, Access::Load(options_.access));
  backend_.emplace(options_, std::move(access), metrics_, memory_);
  TWOHOP_ASSIGN(server_, RpcServer::Start(*backend_, PeerMethods(options_)));
  backend_->address = server_->address().ToString();
  if (options_.metrics_listen)
    TWOHOP_TRY(metrics_endpoint_.Start(*options_.metrics_listen, [this] { return Scrape(); }));
  spdlog::info("listening on {}, with metrics {}", server_->address().ToString(),
               options_.metrics_listen ? "on " + metrics_endpoint_.address().ToString() : "off");
  if (options_.http_listen) {
    TWOHOP_ASSIGN(http_server_, InContext("--http-listen", StartHttp(*backend_)));
    spdlog::info("the console is at {}", http_server_->Url());
  }

  TWOHOP_TRY(served_.Open(StartUpCheck(memory_options_), cancelled));
  const Graph& graph = *served_.components().graph;
  if (options_.audit_budget > 0) auditor_ = StartAuditor(graph, metrics_, options_.audit_budget);
  backend_->components = &served_.components();
  health_.SetMemoryFull(memory_.full());
  health_.SetServing(true);
  memory_watcher_ = std::jthread(std::bind_front(&Daemon::WatchMemory, this));
  served_.LogSettings();
  return absl::OkStatus();
}

absl::Status Daemon::Stop() {
  StopServing();
  return served_.Save();
}

void Daemon::StopServing() {
  memory_watcher_ = {};
  if (server_) health_.SetServing(false);
  served_.Close();
  http_server_.reset();
  server_.reset();
}

// Keeps health in step with the budget, and trims the allocator once the graph has halved.
void Daemon::WatchMemory(const std::stop_token& stop) {
  // A review of a full graph frees buffers that queries must then make again.
  constexpr std::chrono::milliseconds kInterval(500);
  const GrowthBound& graph = Engine::Of(*served_.components().graph).growth_bound();
  for (uint64_t most_vertices = 0; SleepUnlessStopped(stop, kInterval);) {
    most_vertices = std::max(most_vertices, graph.vertex_limit());
    if (graph.vertex_limit() < most_vertices / 2) {
      most_vertices = graph.vertex_limit();
      GiveBackFreeMemory();
    }
    backend_->lists.DropIdle(std::chrono::seconds(10));
    memory_.Review([&] { return stop.stop_requested(); });
    health_.SetMemoryFull(memory_.full());
  }
}

std::vector<prometheus::MetricFamily> Daemon::Scrape() const {
  const Components* components = backend_->components;
  std::vector<prometheus::MetricFamily> families = metrics_.Collect();
  const auto gauge = [&](const char* name, const char* help, uint64_t value) {
    families.push_back(GaugeFamily(name, help, static_cast<double>(value)));
  };
  gauge("twohop_ready", "0 during recovery, then 1.", components != nullptr ? 1 : 0);
  gauge("twohop_memory_bytes", "Resident memory of the process.", ResidentMemory());
  gauge("twohop_memory_limit_bytes", "The value of --max-memory.", options_.limits.max_memory);
  gauge("twohop_memory_write_limit_bytes", "The part of it that insertions may fill.",
        memory_.write_ceiling());
  gauge("twohop_memory_full", "1 while insertions are refused for lack of memory, else 0.",
        memory_.full() ? 1 : 0);
  gauge("twohop_open_streams", "Open ingest and export streams.", backend_->streams.size());
  gauge("twohop_watchers", "Open watch streams.", backend_->watchers.size());
  std::ranges::move(TopicMetrics(served_.topic()), std::back_inserter(families));
  if (components != nullptr) {
    gauge("twohop_queued_bytes", "Batches waiting to be applied.",
          memory_.queued_bytes(served_.topic() != nullptr ? BatchSource::kTopic
                                                          : BatchSource::kClient));
    gauge("twohop_storage_writable", "0 while a disk fault refuses writes, else 1.",
          served_.storage_is_writable() ? 1 : 0);
    std::ranges::move(GraphMetrics(*components->graph), std::back_inserter(families));
    if (options_.metrics_top > 0)
      families.push_back(TopScores(*components->graph, options_.metrics_top, backend_->memory));
  }
  return families;
}

}  // namespace twohop
