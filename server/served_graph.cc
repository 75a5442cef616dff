#include "server/served_graph.h"

#include <spdlog/spdlog.h>

#include "common/sleep.h"
#include "common/status.h"
#include "core/engine/engine.h"
#include "core/query/answer_peer.h"
#include "core/sketch/registers.h"
#include "server/kafka/snapshot_set.h"
#include "server/storage/local_log.h"

namespace twohop {

absl::Status ServedGraph::Open(const StartUpCheck& memory_check, const CancelCheck& cancelled) {
  TWOHOP_ASSIGN(Recovered recovered, Load(memory_check, cancelled));
  TWOHOP_TRY(memory_check.AfterRecovery());
  TWOHOP_TRY(OpenLog(recovered, cancelled));
  KafkaLog* const kafka = kafka_;
  if (!options_.peers.empty()) {
    TWOHOP_ASSIGN(PeerCalls calls, PeerCalls::Create(options_));
    peers_ = std::make_unique<PeerClient>(std::move(calls), options_, *graph_, *kafka);
    SetPeers(*graph_, *peers_);
    counting_log_ = std::make_unique<CountingLog>(*log_, *peers_);
  }
  Log* const front = counting_log_ != nullptr ? counting_log_.get() : log_.get();
  write_path_.emplace(
      WritePath::Parts{&*applier_, front, parts_.observer, parts_.memory, snapshots_.get(), kafka,
                       kafka != nullptr ? &kafka->other_clocks() : nullptr},
      options_.limits.max_batch_edges);
  if (kafka != nullptr) TWOHOP_TRY(kafka->Start(*applier_, snapshots_.get(), cancelled));
  TWOHOP_TRY(StartWindow(cancelled));
  if (recovered.repartitioned && kafka != nullptr) write_path_->Snapshot(cancelled).IgnoreError();
  // A backlog that was loaded in bulk is in no sketch until the graph settles.
  TWOHOP_TRY(write_path_->SettleApplied(cancelled).status());
  components_ = {graph_.get(), &*write_path_,
                 kafka != nullptr ? kafka->graph_id() : recovered.header.graph_id, peers_.get()};
  return absl::OkStatus();
}

absl::StatusOr<Recovered> ServedGraph::Load(const StartUpCheck& memory_check,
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

absl::Status ServedGraph::OpenLog(Recovered& recovered, const CancelCheck& cancelled) {
  std::function<std::string()> topic_position;
  std::optional<LogWriter> writer;
  if (options_.recovery.follows_topic) {
    auto kafka = std::make_unique<KafkaLog>(
        KafkaLogOptions{options_.kafka, options_.recovery, options_.window, options_.allow_loss,
                        parts_.memory, parts_.on_writable, parts_.on_failure});
    kafka_ = kafka.get();
    log_ = std::move(kafka);
    TWOHOP_TRY(kafka_.load()->Join(recovered, cancelled));
    topic_position = [this] { return topic()->position().Encode(); };
  } else if (!options_.in_memory) {
    TWOHOP_ASSIGN(writer, LogWriter::Open(*directory_, recovered.header));
  }
  if (!options_.in_memory) {
    snapshots_ = std::make_unique<SnapshotScheduler>(*directory_, recovered, *parts_.observer,
                                                     options_.snapshot_log_bytes, topic_position);
    TWOHOP_TRY(snapshots_->FinishErasing());
  }
  graph_ = std::move(recovered.graph);
  applier_.emplace(*graph_, options_.idle_settle, snapshots_.get());
  if (writer) {
    log_ = std::make_unique<LocalLog>(*std::move(writer), *applier_, *snapshots_, *parts_.observer,
                                      parts_.on_writable);
  } else if (log_ == nullptr) {
    log_ = std::make_unique<NullLog>(*applier_);
  }
  return absl::OkStatus();
}

absl::Status ServedGraph::StartWindow(const CancelCheck& cancelled) {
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

void ServedGraph::LogSettings() const {
  const GraphOptions& graph = graph_->options();
  const GraphStats stats = graph_->Stats();
  spdlog::info("serving {} vertices and {} {} edges: phi {}, k {}, {} registers, {} shards, {}",
               stats.vertices, stats.edges, graph.directed ? "directed" : "undirected", graph.phi,
               graph.k, graph.registers, graph.shards, SimdTarget());
  const std::string flags =
      GroupSettings::Of(*graph_, kafka_ != nullptr ? topic()->position().fields : MessageFields())
          .FlagsUnlike({});
  if (!flags.empty()) spdlog::info("the graph has {}", flags);
}

void ServedGraph::Close() {
  ticker_.request_stop();
  if (write_path_) write_path_->Close();
  ticker_ = {};
}

absl::Status ServedGraph::Save() {
  absl::Status status = kafka_ != nullptr ? topic()->failure() : absl::OkStatus();
  status.Update(write_path_->SaveLastSnapshot());
  return status;
}

}  // namespace twohop
