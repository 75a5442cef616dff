#include "server/storage/snapshot_writer.h"

#include "common/status.h"
#include "core/engine/engine.h"
#include "server/storage/files.h"

namespace twohop {
namespace {

constexpr size_t kBlockBytes = size_t{1} << 20;
constexpr size_t kLargestEntryBytes = size_t{129} << 10;

FileHeader AtPositionOf(const Graph& graph, FileHeader header) {
  header.sequence = graph.position().sequence;
  return header;
}

}  // namespace

SnapshotWriter::SnapshotWriter(Directory& directory, FileHeader header, const Graph& graph,
                               std::function<Ending()> ending)
    : graph_(&graph),
      ending_(std::move(ending)),
      snapshot_(graph),
      tags_(graph),
      timeline_(Partition(), Engine::Of(graph).window()),
      output_(directory, AtPositionOf(graph, header)) {}

void SnapshotWriter::OnApplied(const EdgeBatch& batch, const Stamp& stamp) {
  if (end_) return;
  // A record is read back as one batch, in which only the first change may delete all.
  if (batch.deletes_all()) Send(changes_);
  if (timeline_.state().window.seconds == 0) {
    BatchChanges::ForEach(batch, [&](BatchChanges::Change change) {
      change.time = change.kind == BatchChanges::kTag ? Tagger::TimeOf(change, stamp) : kNoTime;
      EncodeChange(change, RoomIn(changes_));
    });
    return;
  }
  if (batch.deletes_all()) EncodeChange({BatchChanges::kDeletionOfAll}, RoomIn(changes_));
  const int64_t horizon = Engine::Of(*graph_).window().horizon;
  const auto encode = [&](const EdgeBatch& part) {
    BatchChanges::ForEach(part, [&](const BatchChanges::Change& change) {
      if (change.kind != BatchChanges::kInsertion || change.time >= horizon)
        EncodeChange(change, RoomIn(changes_));
    });
  };
  timeline_.Follow(batch, stamp, {encode, [](int64_t) {}, [](int64_t, int64_t) {}});
}

Snapshotter::Progress SnapshotWriter::Step() {
  using Progress = Snapshotter::Progress;
  if (output_.result()) return Progress::kDone;
  // The rest of the queue is kept for changes, which cannot be put off.
  if (end_ || output_.IsBehind()) return Progress::kWaitingForDisk;
  if (!snapshot_.ReadSome(*this) || !WriteSomeTags()) return Progress::kWorking;

  end_ = graph_->position();
  Ending ending = ending_();
  ending.metadata.window = Engine::Of(*graph_).window();
  ending.metadata.walk = graph_->Stats().walk;
  Block metadata{RecordType::kSnapshotMetadata};
  EncodeMetadata(ending.metadata, metadata.payload);
  for (Block* block : {&ids_, &vertices_, &changes_, &metadata}) Send(*block);
  output_.Close(end_->sequence, std::move(ending.then));
  return Progress::kWaitingForDisk;
}

absl::StatusOr<SnapshotFile> SnapshotWriter::file() const {
  TWOHOP_ASSIGN(const uint64_t bytes, output_.result().value_or(absl::UnknownError("unfinished")));
  const Position position = end_.value_or(Position());
  return SnapshotFile{SnapshotName(position.sequence), bytes, position};
}

bool SnapshotWriter::WriteSomeTags() {
  return tags_.ReadSome([&](const Key& id, const std::string& name, int64_t time) {
    const std::array ids = {id, Key::Of(name)};
    EncodeChange({BatchChanges::kTag, ids, time}, RoomIn(changes_));
  });
}

void SnapshotWriter::AddId(std::string_view id) { EncodeId(id, RoomIn(ids_)); }

void SnapshotWriter::AddVertex(const VertexRecord& vertex) {
  if (!ids_.payload.empty()) Send(ids_);
  EncodeVertex(vertex, RoomIn(vertices_));
}

std::string& SnapshotWriter::RoomIn(Block& block) {
  if (block.payload.size() >= kBlockBytes) Send(block);
  if (block.payload.empty()) block.payload.reserve(kBlockBytes + kLargestEntryBytes);
  return block.payload;
}

void SnapshotWriter::Send(Block& block) {
  if (!block.payload.empty()) output_.Add(block.type, std::exchange(block.payload, {}));
}

absl::StatusOr<uint64_t> WriteSnapshot(Directory& directory, const FileHeader& header,
                                       const Graph& graph) {
  SnapshotWriter writer(directory, header, graph, [] { return SnapshotWriter::Ending(); });
  Snapshotter::StepToEnd(writer);
  TWOHOP_ASSIGN(const SnapshotFile file, writer.file());
  return file.bytes;
}

}  // namespace twohop
