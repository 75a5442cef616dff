#include "server/daemon.h"

#include <algorithm>
#include <iterator>

#include <spdlog/spdlog.h>

#include "common/status.h"
#include "core/sketch/registers.h"
#include "server/config/machine.h"
#include "server/kafka/topic_log.h"
#include "server/observe/graph_metrics.h"
#include "server/peers/peer_service.h"
#include "server/storage/local_log.h"
#include "server/storage/recovery.h"

namespace twohop {

absl::Status Daemon::Start(const std::function<bool()>& cancelled) {
  TWOHOP_ASSIGN(Access access, Access::Load(options_.access));
  backend_.emplace(options_, std::move(access), metrics_);
  TWOHOP_ASSIGN(server_, RpcServer::Start(*backend_, PeerMethods(options_)));
  TWOHOP_ASSIGN(metrics_endpoint_,
                MetricsEndpoint::Start(options_.metrics_listen, [this] { return Scrape(); }));
  spdlog::info("listening on {}, with metrics on {}", server_->address().ToString(),
               metrics_endpoint_->address().ToString());

  TWOHOP_TRY(OpenGraph(cancelled));
  writer_.emplace(*graph_, log_.get(), metrics_,
                  WriterOptions{.max_batch_edges = options_.limits.max_batch_edges,
                                .idle_settle = options_.idle_settle,
                                .admission = admission(),
                                .on_writable = std::bind_front(&Daemon::SetWritable, this)});
  components_.graph = graph_.get();
  components_.changes = &*writer_;
  if (options_.recovery.follows_topic) TWOHOP_TRY(FollowTopic(cancelled));
  if (options_.audit_budget > 0) auditor_.emplace(*graph_, metrics_, options_.audit_budget);
  backend_->components = &components_;
  SetServing(true);

  const GraphOptions& graph = graph_->options();
  const GraphStats stats = graph_->Stats();
  spdlog::info("serving {} vertices and {} {} edges: phi {}, k {}, {} registers, {} shards, {}",
               stats.vertices, stats.edges, graph.directed ? "directed" : "undirected", graph.phi,
               graph.k, graph.registers, graph.shards, SimdTarget());
  return absl::OkStatus();
}

absl::Status Daemon::OpenGraph(const std::function<bool()>& cancelled) {
  if (options_.in_memory) {
    TWOHOP_ASSIGN(graph_, Graph::Create(options_.recovery.graph));
    components_.graph_id = NewGraphId();
    return absl::OkStatus();
  }
  absl::StatusOr<std::unique_ptr<Directory>> directory = LockDirectory(options_.data_dir);
  TWOHOP_TRY(InContext("--data-dir", directory.status()));
  directory_ = *std::move(directory);

  RecoveryOptions recovery = options_.recovery;
  recovery.cancelled = cancelled;
  TWOHOP_ASSIGN(Recovered recovered, Recover(*directory_, recovery));
  TWOHOP_TRY(OpenLog(recovered));
  graph_ = std::move(recovered.graph);
  components_.graph_id = recovered.label.graph_id;
  return absl::OkStatus();
}

absl::Status Daemon::OpenLog(const Recovered& recovered) {
  if (!options_.recovery.follows_topic) {
    TWOHOP_ASSIGN(log_, LocalLog::Open(*directory_, recovered, options_.snapshot_log_bytes));
    return absl::OkStatus();
  }
  if (!recovered.topic_place.empty()) {
    TWOHOP_ASSIGN(TopicPlace place, TopicPlace::Decode(recovered.topic_place));
    progress_.MoveTo(std::move(place), 0);
  }
  auto log =
      std::make_unique<TopicLog>(*directory_, recovered, progress_, options_.snapshot_log_bytes);
  TWOHOP_TRY(log->FinishErasing());
  log_ = std::move(log);
  return absl::OkStatus();
}

absl::Status Daemon::FollowTopic(const std::function<bool()>& cancelled) {
  topic_.emplace(TopicOptions{.kafka = options_.kafka,
                              .salvage = options_.recovery.salvage,
                              .max_batch_edges = options_.limits.max_batch_edges,
                              .admission = admission(),
                              .on_health = std::bind_front(&Daemon::SetWritable, this),
                              .on_failure = on_failure_},
                 *graph_, *writer_, metrics_, progress_);
  TWOHOP_TRY(topic_->Start(cancelled));
  components_.changes = &*topic_;
  components_.graph_id = topic_->graph_id();
  if (options_.peers.empty()) return absl::OkStatus();
  TWOHOP_ASSIGN(peers_, PeerClient::Create(options_, *graph_, *topic_));
  SetPeers(*graph_, *peers_);
  return absl::OkStatus();
}

AdmissionOptions Daemon::admission() const {
  return {options_.limits.max_queued_bytes, options_.limits.max_memory, ResidentMemory};
}

absl::Status Daemon::Stop() {
  StopServing();
  absl::Status status = topic_ ? topic_->failure() : absl::OkStatus();
  status.Update(writer_->SaveLastSnapshot());
  return status;
}

void Daemon::StopServing() {
  if (server_) SetServing(false);
  if (topic_) topic_->Close();
  if (writer_) writer_->Close();
  server_.reset();
}

void Daemon::SetServing(bool serving) {
  const std::lock_guard lock(health_mutex_);
  serving_ = serving;
  server_->SetHealth(serving_, writable_);
}

void Daemon::SetWritable(bool writable) {
  const std::lock_guard lock(health_mutex_);
  if (std::exchange(writable_, writable) != writable && serving_)
    server_->SetHealth(serving_, writable_);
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
  gauge("twohop_open_streams", "Open ingest and export streams.", backend_->streams.size());
  gauge("twohop_watchers", "Open watch streams.", backend_->watchers.size());
  if (components != nullptr) {
    gauge("twohop_queued_bytes", "Batches waiting to be applied.", writer_->queued_bytes());
    gauge("twohop_storage_writable", "0 while a disk fault refuses writes, else 1.",
          writer_->writable() ? 1 : 0);
    std::ranges::move(GraphMetrics(*components->graph), std::back_inserter(families));
    std::ranges::move(TopicMetrics(topic_ ? &*topic_ : nullptr), std::back_inserter(families));
    if (options_.metrics_top > 0)
      families.push_back(TopScores(*components->graph, options_.metrics_top));
  }
  return families;
}

}  // namespace twohop
