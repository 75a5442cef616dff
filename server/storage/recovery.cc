#include "server/storage/recovery.h"

#include <algorithm>
#include <chrono>
#include <random>
#include <ranges>
#include <vector>

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "common/status.h"
#include "server/storage/files.h"
#include "server/storage/head.h"
#include "server/storage/segment.h"
#include "server/storage/snapshot.h"

namespace twohop {
namespace {

class Recovery {
 public:
  Recovery(Directory& directory, const RecoveryOptions& options, Inventory files)
      : directory_(&directory), options_(&options), files_(std::move(files)) {
    // A file is named after a batch only once that is committed.
    if (!files_.snapshots.empty() && !options.follows_topic) committed_ = files_.snapshots.back();
    if (!files_.segments.empty()) committed_ = std::max(committed_, files_.segments.back());
  }

  absl::StatusOr<Recovered> Run() {
    if (options_->follows_topic && (files_.has_head || !files_.segments.empty()))
      return WrongKindOfLog();
    TWOHOP_TRY(ReadHead());
    TWOHOP_TRY(ChooseSettings());
    TWOHOP_TRY(LoadNewestSnapshot());
    TWOHOP_TRY(ReplayLog());

    result_.label.sequence = result_.graph->position().sequence;
    if (result_.label.sequence < committed_) loss_.Update(Shortfall());
    if (!loss_.ok() && !options_->salvage) return Refusal(loss_);

    for (const std::string& name : files_.temporaries) TWOHOP_TRY(directory_->Remove(name));
    TWOHOP_TRY(loss_.ok() ? Tidy() : Salvage());
    return std::move(result_);
  }

 private:
  struct OpenFile {
    RecordReader reader;
    Label label;
  };

  static absl::Status Refusal(const absl::Status& loss) {
    return absl::DataLossError(fmt::format(
        "{}; restore a backup, or pass --salvage to go on from what is intact", MessageOf(loss)));
  }

  absl::Status WrongKindOfLog() const {
    return absl::FailedPreconditionError(
        options_->follows_topic ? "--data-dir holds a graph with a local log; use another, and "
                                  "move the edges to Kafka with export and ingest"
                                : "--data-dir holds a graph that follows a Kafka topic; pass "
                                  "--kafka-brokers and --kafka-topic, or use another");
  }

  absl::Status ReadHead() {
    absl::StatusOr<Label> head = absl::DataLossError(directory_->PathOf(kHeadName) + " is missing");
    if (files_.has_head) head = Head::Read(*directory_);
    if (!absl::IsDataLoss(head.status())) {
      TWOHOP_ASSIGN(result_.label, head);
      committed_ = std::max(committed_, result_.label.sequence);
      return absl::OkStatus();
    }
    // With neither head nor log, the directory is new, or holds a snapshot put there from a backup.
    if (files_.has_head || !files_.segments.empty()) {
      loss_ = head.status();
      if (!options_->salvage) return Refusal(loss_);
    }
    head_is_damaged_ = files_.has_head;
    return BorrowLabel();
  }

  // Takes the settings from the newest file that can tell them, or else from the options.
  absl::Status BorrowLabel() {
    const GraphOptions& wanted = options_->graph;
    result_.label = {.lineage = NewGraphId(),
                     .directed = wanted.directed,
                     .registers = wanted.registers,
                     .seed = wanted.seed};
    const auto borrow = [&](const absl::StatusOr<OpenFile>& file) {
      if (file.ok()) result_.label = file->label;
      return absl::IsDataLoss(file.status()) ? absl::OkStatus() : file.status();
    };
    for (const uint64_t sequence : files_.snapshots) TWOHOP_TRY(borrow(OpenSnapshot(sequence)));
    for (const uint64_t sequence : files_.segments) TWOHOP_TRY(borrow(OpenSegment(sequence)));
    result_.label.graph_id = NewGraphId();
    return absl::OkStatus();
  }

  absl::Status ChooseSettings() {
    Label& label = result_.label;
    settings_ = options_->graph;
    if (options_->direction_chosen && settings_.directed != label.directed) {
      return absl::FailedPreconditionError(
          fmt::format("--directed: the data directory holds {} graph, whose edges cannot be read "
                      "the other way; "
                      "leave the flag out, or use another --data-dir",
                      label.directed ? "a directed" : "an undirected"));
    }
    settings_.directed = label.directed;
    label.seed = settings_.seed = options_->seed_chosen ? settings_.seed : label.seed;
    label.registers = settings_.registers =
        options_->registers_chosen ? settings_.registers : label.registers;
    return absl::OkStatus();
  }

  absl::Status LoadNewestSnapshot() {
    for (const uint64_t sequence : files_.snapshots | std::views::reverse) {
      absl::Status status = LoadSnapshot(sequence);
      if (!absl::IsDataLoss(status)) return status;
      spdlog::warn("{}; trying what came before", MessageOf(status));
      snapshot_damage_.Update(status);
      damaged_snapshots_.push_back(sequence);
    }
    TWOHOP_ASSIGN(result_.graph, Graph::Create(settings_));
    result_.snapshot_is_current = true;  // An empty graph needs none.
    return absl::OkStatus();
  }

  absl::Status LoadSnapshot(uint64_t sequence) {
    TWOHOP_ASSIGN(OpenFile file, OpenSnapshot(sequence));
    TWOHOP_TRY(CheckBelongs(file));
    TWOHOP_ASSIGN(SnapshotNotes notes, ReadSnapshotNotes(file.reader));
    if (notes.topic_place.empty() == options_->follows_topic) return WrongKindOfLog();
    const bool rebuild =
        file.label.seed != settings_.seed || file.label.registers != settings_.registers;
    spdlog::info("loading {}{}", file.reader.path(),
                 rebuild ? " and rebuilding its sketches for another seed or size" : "");
    TWOHOP_ASSIGN(result_.graph, ReadSnapshot(file.reader, file.label, settings_,
                                              [&] { return Report(file.reader); }));
    result_.snapshot_bytes = file.reader.size();
    result_.snapshot_is_current = !rebuild;
    if (notes.erasing) result_.erasing_snapshot = sequence;
    result_.topic_place = std::move(notes.topic_place);
    return absl::OkStatus();
  }

  // A segment ends where the next begins: whatever it holds beyond that was never acknowledged.
  absl::Status ReplayLog() {
    for (size_t i = 0; i < files_.segments.size(); ++i) {
      const uint64_t start = files_.segments[i];
      const uint64_t last = i + 1 < files_.segments.size() ? files_.segments[i + 1] : UINT64_MAX;
      const uint64_t applied = result_.graph->position().sequence;
      if (last <= applied) continue;
      if (start > applied) break;
      absl::Status status = ReplayOne(start, last);
      if (result_.graph->position().sequence > applied) result_.snapshot_is_current = false;
      if (!absl::IsDataLoss(status)) {
        TWOHOP_TRY(status);
        continue;
      }
      log_damage_ = status;
      break;
    }
    return absl::OkStatus();
  }

  absl::Status ReplayOne(uint64_t start, uint64_t last) {
    stopped_in_ = {start, 0};
    TWOHOP_ASSIGN(OpenFile file, OpenSegment(start));
    TWOHOP_TRY(CheckBelongs(file));
    if (!file.reader.AtEnd()) spdlog::info("replaying {}", file.reader.path());
    absl::Status status = ReplaySegment(file.reader, file.label, last, *result_.graph,
                                        [&] { return Report(file.reader); });
    stopped_in_.offset = status.ok() ? file.reader.size() : file.reader.record_offset();
    result_.log_bytes += stopped_in_.offset;
    return status;
  }

  absl::Status Shortfall() const {
    // A segment starts at each snapshot.
    const uint64_t intact = result_.label.sequence;
    const bool missing =
        stopped_in_.offset == 0 ||
        (stopped_in_.segment != intact && std::ranges::count(files_.snapshots, intact) > 0);
    absl::Status cause = log_damage_;
    cause.Update(snapshot_damage_);
    cause.Update(absl::DataLossError(
        missing ? directory_->PathOf(SegmentName(intact)) + " is missing"
                : fmt::format("{}, offset {}: the log ends too soon",
                              directory_->PathOf(SegmentName(stopped_in_.segment)),
                              stopped_in_.offset)));
    return absl::DataLossError(fmt::format("{}, so only {} of {} acknowledged batches are intact",
                                           MessageOf(cause), intact, committed_));
  }

  // Every acknowledged batch is there, so damage to the log can only be a write that was cut short.
  absl::Status Tidy() {
    if (!log_damage_.ok()) spdlog::warn("{}; cutting off this torn tail", MessageOf(log_damage_));
    if (stopped_in_.offset > 0) {
      // Also syncs whole batches that the last daemon wrote and did not live to sync.
      TWOHOP_ASSIGN(const auto file, directory_->Open(SegmentName(stopped_in_.segment)));
      TWOHOP_TRY(file->Truncate(stopped_in_.offset));
      TWOHOP_TRY(file->Sync());
    }
    for (const uint64_t sequence : damaged_snapshots_) TWOHOP_TRY(Keep(SnapshotName(sequence)));
    return absl::OkStatus();
  }

  // The caller replaces the head last, so an interrupted salvage can be run again.
  absl::Status Salvage() {
    spdlog::warn("salvaging: {}", MessageOf(loss_));
    result_.label.graph_id = NewGraphId();
    for (const uint64_t sequence : damaged_snapshots_) TWOHOP_TRY(Keep(SnapshotName(sequence)));
    TWOHOP_ASSIGN(result_.snapshot_bytes,
                  WriteSnapshot(*directory_, result_.label, *result_.graph));
    if (head_is_damaged_) TWOHOP_TRY(Keep(kHeadName));
    for (const uint64_t sequence : files_.segments) TWOHOP_TRY(Keep(SegmentName(sequence)));
    result_.log_bytes = 0;
    result_.snapshot_is_current = true;
    return absl::OkStatus();
  }

  absl::Status Keep(const std::string& name) {
    TWOHOP_ASSIGN(const std::string aside, SetAside(*directory_, name));
    spdlog::warn("kept {} as {}", directory_->PathOf(name), aside);
    return absl::OkStatus();
  }

  absl::StatusOr<OpenFile> OpenSnapshot(uint64_t sequence) {
    return Open(SnapshotName(sequence), RecordType::kSnapshotStart, sequence);
  }
  absl::StatusOr<OpenFile> OpenSegment(uint64_t sequence) {
    return Open(SegmentName(sequence), RecordType::kLogStart, sequence);
  }
  absl::StatusOr<OpenFile> Open(const std::string& name, RecordType type, uint64_t sequence) {
    TWOHOP_ASSIGN(RecordReader reader, RecordReader::Open(*directory_, name));
    TWOHOP_ASSIGN(const Label label, ReadLabel(type, reader));
    if (label.sequence != sequence)
      return reader.Damage("the label does not match the file's name");
    return OpenFile{std::move(reader), label};
  }

  absl::Status CheckBelongs(const OpenFile& file) const {
    if (file.label.lineage == result_.label.lineage &&
        file.label.directed == result_.label.directed) {
      return absl::OkStatus();
    }
    return absl::FailedPreconditionError(
        file.reader.path() + " belongs to another graph; restore a backup into an empty directory");
  }

  absl::Status Report(const RecordReader& reader) {
    const auto now = std::chrono::steady_clock::now();
    if (now - last_report_ > std::chrono::seconds(2)) {
      spdlog::info("read {}% of {}", 100 * reader.record_offset() / reader.size(), reader.path());
      last_report_ = now;
    }
    const bool cancelled = options_->cancelled && options_->cancelled();
    return cancelled ? absl::CancelledError("stopped during recovery") : absl::OkStatus();
  }

  Directory* directory_;
  const RecoveryOptions* options_;
  Inventory files_;
  GraphOptions settings_;
  Recovered result_;
  uint64_t committed_ = 0;

  absl::Status loss_;  // Why acknowledged batches may be missing.
  absl::Status log_damage_;
  absl::Status snapshot_damage_;
  bool head_is_damaged_ = false;
  std::vector<uint64_t> damaged_snapshots_;
  struct {
    uint64_t segment = 0;
    uint64_t offset = 0;  // The end of what is intact there.
  } stopped_in_;
  std::chrono::steady_clock::time_point last_report_ = std::chrono::steady_clock::now();
};

}  // namespace

absl::StatusOr<Recovered> Recover(Directory& directory, const RecoveryOptions& options) {
  TWOHOP_ASSIGN(Inventory files, Inventory::Of(directory));
  return Recovery(directory, options, std::move(files)).Run();
}

uint64_t NewGraphId() {
  std::random_device device;
  return std::uniform_int_distribution<uint64_t>(1)(device);
}

}  // namespace twohop
