#include "server/daemon.h"

#include <malloc.h>

#include <algorithm>
#include <iterator>

#include <spdlog/spdlog.h>

#include "common/sleep.h"
#include "common/status.h"
#include "core/engine/engine.h"
#include "core/query/answer_peer.h"
#include "core/query/scratch_sets.h"
#include "core/sketch/registers.h"
#include "server/config/machine.h"
#include "server/http/routes.h"
#include "server/kafka/snapshot_set.h"
#include "server/observe/auditor.h"
#include "server/observe/graph_metrics.h"
#include "server/peers/peer_service.h"
#include "server/storage/local_log.h"

namespace twohop {

Daemon::Daemon(DaemonOptions options, std::function<void()> on_failure)
    : options_(std::move(options)),
      on_failure_(std::move(on_failure)),
      memory_options_{MemoryPlan::For(options_.limits.max_memory, options_.limits.max_message_bytes,
                                      !options_.in_memory),
                      options_.limits.max_queued_bytes, ResidentMemory,
                      [this] { GiveBackFreeMemory(); }} {}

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
  if (options_.metrics_listen)
    TWOHOP_TRY(metrics_endpoint_.Start(*options_.metrics_listen, [this] { return Scrape(); }));
  spdlog::info("listening on {}, with metrics {}", server_->address().ToString(),
               options_.metrics_listen ? "on " + metrics_endpoint_.address().ToString() : "off");
  if (options_.http_listen) {
    TWOHOP_ASSIGN(http_server_, InContext("--http-listen", StartHttp(*backend_)));
    spdlog::info("the console is at {}", http_server_->Url());
  }

  const StartUpCheck memory_check(memory_options_);
  TWOHOP_ASSIGN(Recovered recovered, LoadGraph(memory_check, cancelled));
  TWOHOP_TRY(memory_check.AfterRecovery());
  TWOHOP_TRY(OpenWritePath(std::move(recovered), cancelled));
  if (options_.audit_budget > 0) auditor_ = StartAuditor(*graph_, metrics_, options_.audit_budget);
  backend_->components = &components_;
  SetServing(true);
  memory_watcher_ = std::jthread(std::bind_front(&Daemon::WatchMemory, this));

  const GraphOptions& graph = graph_->options();
  const GraphStats stats = graph_->Stats();
  spdlog::info("serving {} vertices and {} {} edges: phi {}, k {}, {} registers, {} shards, {}",
               stats.vertices, stats.edges, graph.directed ? "directed" : "undirected", graph.phi,
               graph.k, graph.registers, graph.shards, SimdTarget());
  const std::string flags =
      GroupSettings::Of(*graph_, kafka_ != nullptr ? kafka_->position().fields : MessageFields())
          .FlagsUnlike({});
  if (!flags.empty()) spdlog::info("the graph has {}", flags);
  return absl::OkStatus();
}

absl::StatusOr<Recovered> Daemon::LoadGraph(const StartUpCheck& memory_check,
                                            const CancelCheck& cancelled) {
  RecoveryOptions recovery = options_.recovery;
  recovery.cancelled = cancelled;
  recovery.check_memory = std::bind_front(&StartUpCheck::BeforeStep, &memory_check);
  if (!options_.in_memory) {
    TWOHOP_ASSIGN(directory_, InContext("--data-dir", LockDirectory(options_.data_dir)));
    TWOHOP_ASSIGN(Recovered recovered, Recover(*directory_, recovery));
    if (options_.from_snapshots.empty()) return recovered;
    if (!recovered.topic_position.empty()) {
      spdlog::info("ignoring --from-snapshots, since --data-dir has a snapshot");
      return recovered;
    }
  }
  if (!options_.from_snapshots.empty())
    return InContext("--from-snapshots", RecoverFromSnapshotSet(options_.from_snapshots, recovery));
  TWOHOP_ASSIGN(const GraphOptions settings, recovery.Over(HeaderFor(recovery.graph, 0, 0)));
  TWOHOP_ASSIGN(auto graph, Graph::Create(settings));
  return Recovered{std::move(graph), {.graph_id = NewGraphId()}};
}

absl::Status Daemon::OpenWritePath(Recovered recovered, const CancelCheck& cancelled) {
  const bool follows_topic = options_.recovery.follows_topic;
  if (follows_topic) TWOHOP_TRY(JoinTopic(recovered, cancelled));
  std::optional<LogWriter> writer;
  if (!options_.in_memory) {
    std::function<std::string()> topic_position;
    if (follows_topic) {
      topic_position = [this] { return kafka_->position().Encode(); };
    } else {
      TWOHOP_ASSIGN(writer, LogWriter::Open(*directory_, recovered.header));
    }
    snapshots_ = std::make_unique<SnapshotScheduler>(*directory_, recovered, metrics_,
                                                     options_.snapshot_log_bytes, topic_position);
    TWOHOP_TRY(snapshots_->FinishErasing());
  }
  graph_ = std::move(recovered.graph);
  applier_.emplace(*graph_, options_.idle_settle, snapshots_.get());

  if (writer) {
    log_ = std::make_unique<LocalLog>(*std::move(writer), *applier_, *snapshots_, metrics_,
                                      std::bind_front(&Daemon::SetWritable, this));
  } else if (!follows_topic) {
    log_ = std::make_unique<NullLog>(*applier_);
  }
  if (!options_.peers.empty()) {
    TWOHOP_ASSIGN(peers_, PeerClient::Create(options_, *graph_, *kafka_));
    SetPeers(*graph_, *peers_);
    counting_log_ = std::make_unique<CountingLog>(*log_, *peers_);
  }
  Log* const front = counting_log_ != nullptr ? counting_log_.get() : log_.get();
  write_path_.emplace(WritePath::Parts{&*applier_, front, &metrics_, &memory_, snapshots_.get(),
                                       kafka_, follows_topic ? &kafka_->other_clocks() : nullptr},
                      options_.limits.max_batch_edges);
  if (follows_topic) TWOHOP_TRY(kafka_->Start(*applier_, snapshots_.get(), cancelled));
  TWOHOP_TRY(StartWindow(cancelled));
  if (recovered.repartitioned && follows_topic) write_path_->Snapshot(cancelled).IgnoreError();
  // A backlog that was loaded in bulk is in no sketch until the graph settles.
  TWOHOP_TRY(write_path_->SettleApplied(cancelled).status());
  components_ = {graph_.get(), &*write_path_,
                 follows_topic ? kafka_->graph_id() : recovered.header.graph_id, peers_.get()};
  return absl::OkStatus();
}

absl::Status Daemon::JoinTopic(Recovered& recovered, const CancelCheck& cancelled) {
  auto log = std::make_unique<KafkaLog>(
      KafkaLogOptions{options_.kafka, options_.recovery, options_.window, options_.allow_loss,
                      &memory_, std::bind_front(&Daemon::SetWritable, this), on_failure_});
  scraped_kafka_ = kafka_ = log.get();
  log_ = std::move(log);
  return kafka_->Join(recovered, cancelled);
}

absl::Status Daemon::StartWindow(const CancelCheck& cancelled) {
  TWOHOP_ASSIGN(const Window window, options_.window.Over(Engine::Of(*graph_).window().window));
  TWOHOP_TRY(write_path_->StartWindow(window, options_.allow_loss, cancelled));
  // Another daemon on the topic may yet begin a window.
  if (window.seconds == 0 && kafka_ == nullptr) return absl::OkStatus();
  // What expired while the daemon was down goes before it serves. A tick fails only while all
  // writes do, which health shows, and is tried again.
  write_path_->Tick(cancelled).IgnoreError();
  ticker_ = std::jthread([this](const std::stop_token& stop) {
    while (SleepUnlessStopped(stop, std::chrono::milliseconds(100)))
      write_path_->Tick([&] { return stop.stop_requested(); }).IgnoreError();
  });
  return absl::OkStatus();
}

absl::Status Daemon::Stop() {
  StopServing();
  absl::Status status = kafka_ != nullptr ? kafka_->failure() : absl::OkStatus();
  status.Update(write_path_->SaveLastSnapshot());
  return status;
}

void Daemon::StopServing() {
  memory_watcher_ = {};
  if (server_) SetServing(false);
  ticker_.request_stop();
  if (write_path_) write_path_->Close();
  ticker_ = {};
  http_server_.reset();
  server_.reset();
}

void Daemon::SetServing(bool serving) {
  const MutexLock lock(health_mutex_);
  serving_ = serving;
  UpdateHealth();
}

void Daemon::SetWritable(bool writable) {
  const MutexLock lock(health_mutex_);
  if (std::exchange(writable_, writable) != writable && serving_) UpdateHealth();
}

void Daemon::UpdateHealth() {
  const bool full = memory_.full();
  if (std::exchange(memory_full_, full) != full) {
    full ? spdlog::error("refusing insertions: the graph has filled --max-memory")
         : spdlog::info("there is memory for insertions again");
  }
  server_->SetHealth(serving_, writable_ && !full);
}

// Keeps health in step with the budget, and trims the allocator once the graph has halved.
void Daemon::WatchMemory(const std::stop_token& stop) {
  // A review of a full graph frees buffers that queries must then make again.
  constexpr std::chrono::milliseconds kInterval(500);
  const GrowthBound& graph = Engine::Of(*graph_).growth_bound();
  for (uint64_t most_vertices = 0; SleepUnlessStopped(stop, kInterval);) {
    most_vertices = std::max(most_vertices, graph.vertex_limit());
    if (graph.vertex_limit() < most_vertices / 2) {
      most_vertices = graph.vertex_limit();
      GiveBackFreeMemory();
    }
    backend_->lists.DropIdle(std::chrono::seconds(10));
    memory_.Review([&] { return stop.stop_requested(); });
    const MutexLock lock(health_mutex_);
    if (memory_full_ != memory_.full()) UpdateHealth();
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
  std::ranges::move(TopicMetrics(scraped_kafka_), std::back_inserter(families));
  if (components != nullptr) {
    gauge("twohop_queued_bytes", "Batches waiting to be applied.",
          memory_.queued_bytes(kafka_ != nullptr ? BatchSource::kTopic : BatchSource::kClient));
    gauge("twohop_storage_writable", "0 while a disk fault refuses writes, else 1.",
          kafka_ != nullptr || log_->CheckWritable().ok() ? 1 : 0);
    std::ranges::move(GraphMetrics(*components->graph), std::back_inserter(families));
    if (options_.metrics_top > 0)
      families.push_back(TopScores(*components->graph, options_.metrics_top, backend_->memory));
  }
  return families;
}

}  // namespace twohop
