#include "server/storage/snapshot_import.h"

#include <deque>
#include <vector>

#include "common/status.h"
#include "core/engine/engine.h"
#include "server/storage/replayer.h"

namespace twohop {
namespace {

// Turns a snapshot's vertices and edges into batches.
class EdgeImporter {
 public:
  EdgeImporter(DataFile& file, Graph& graph, ReadProgress progress)
      : file_(&file),
        graph_(&graph),
        progress_(progress),
        partition_(Partition::Of(graph.options())),
        timed_(Engine::Of(graph).window().window.seconds > 0) {}

  absl::Status Run() {
    TWOHOP_TRY(ForEachRecord(file_->reader, [&](const Record& record) {
      if (record.type == RecordType::kIds) return TakeIds(record.payload);
      return record.type == RecordType::kVertices ? TakeVertices(record.payload) : absl::OkStatus();
    }));
    if (sources_ != ids_.size()) return file_->reader.Damage("there are more ids than vertices");
    return Flush();
  }

 private:
  absl::Status TakeIds(std::string_view payload) {
    // An id takes 3 bytes or more in a record, and 24 more in the list.
    TWOHOP_TRY(progress_(file_->reader, {graph_, 9 * payload.size()}));
    TWOHOP_ASSIGN(const auto ids, DecodeIds(texts_.emplace_back(payload)));
    for (const std::string_view id : ids) {
      if (const absl::Status status = CheckId(id); !status.ok())
        return absl::DataLossError(status.message());
      ids_.push_back(Key::Of(id));
    }
    return absl::OkStatus();
  }

  absl::Status TakeVertices(std::string_view payload) {
    TWOHOP_ASSIGN(const auto vertices, DecodeVertices(payload, file_->header.registers));
    for (const VertexRecord& vertex : vertices) {
      sources_ += vertex.continues ? 0 : 1;
      if (sources_ == 0 || sources_ > ids_.size()) return absl::DataLossError("a vertex has no id");
      if (vertex.times.size() != (timed_ ? vertex.neighbours.size() : 0))
        return absl::DataLossError("a vertex has more or fewer times than edges");
      TWOHOP_TRY(TakeEdges(sources_ - 1, vertex));
    }
    return absl::OkStatus();
  }

  // An undirected edge is taken from one of its ends. If only the other lists it, it came or went
  // while the snapshot was taken, and the snapshot's changes see to it.
  absl::Status TakeEdges(size_t source, const VertexRecord& vertex) {
    if (!timed_) TWOHOP_TRY(Add(ids_[source], ids_[source], kNoTime));
    for (size_t i = 0; i < vertex.neighbours.size(); ++i) {
      const size_t target = vertex.neighbours[i];
      if (target >= ids_.size()) return absl::DataLossError("an edge leads to no vertex");
      const bool at_other_end = timed_ ? vertex.times[i] == VertexRecord::kAtOtherEnd
                                       : !file_->header.directed && target < source;
      if (!at_other_end)
        TWOHOP_TRY(Add(ids_[source], ids_[target], timed_ ? vertex.times[i] : kNoTime));
    }
    return absl::OkStatus();
  }

  absl::Status Add(const Key& source, const Key& target, int64_t time) {
    if (!partition_.Keeps(source.word, target.word)) return absl::OkStatus();
    TWOHOP_TRY(batch_.Add(source.AsId(), target.AsId(), time));
    return batch_.size() < edges_per_step_ ? absl::OkStatus() : Flush();
  }

  absl::Status Flush() {
    const GrowthBound& bound = Engine::Of(*graph_).growth_bound();
    const uint64_t growth = bound.ForStep(batch_.size());
    edges_per_step_ = bound.EdgesPerStep();
    TWOHOP_TRY(progress_(file_->reader, {graph_, growth + 2 * batch_.MemoryBytes()}));
    return graph_
        ->Apply(std::exchange(batch_, {}), {.stamp = kStillClock, .backlog = INT64_MAX},
                /*steps=*/0)
        .status();
  }

  DataFile* file_;
  Graph* graph_;
  ReadProgress progress_;
  Partition partition_;
  bool timed_;
  std::deque<std::string> texts_;
  std::deque<Key> ids_;  // They point into texts_.
  size_t sources_ = 0;   // The vertices whose edges have begun.
  EdgeBatch batch_;
  uint64_t edges_per_step_ = 1;
};

}  // namespace

absl::StatusOr<SnapshotMetadata> ReadMetadata(DataFile& file) {
  SnapshotMetadata metadata;
  TWOHOP_TRY(ForEachRecord(file.reader, [&](const Record& record) -> absl::Status {
    if (record.type == RecordType::kSnapshotMetadata) {
      TWOHOP_ASSIGN(metadata, DecodeMetadata(record.payload));
    } else if (record.type != RecordType::kIds && record.type != RecordType::kVertices &&
               record.type != RecordType::kChanges) {
      return absl::DataLossError("a record is out of place");
    }
    return absl::OkStatus();
  }));
  return metadata;
}

absl::StatusOr<std::unique_ptr<Graph>> StartImport(const GraphOptions& options,
                                                   const Window& window) {
  TWOHOP_ASSIGN(std::unique_ptr<Graph> graph, Graph::Create(options));
  TWOHOP_TRY(graph->Apply({}, {.window = window}, /*steps=*/0).status());
  return graph;
}

absl::Status ImportSnapshot(DataFile& file, Graph& graph, ReadProgress progress) {
  TWOHOP_TRY(EdgeImporter(file, graph, progress).Run());
  Replayer replayer(graph, /*bytes=*/0, progress);
  return ForEachRecord(file.reader, [&](const Record& record) -> absl::Status {
    if (record.type != RecordType::kChanges) return absl::OkStatus();
    return replayer.ApplyChanges(record.payload, file.reader);
  });
}

absl::Status FinishImport(Graph& graph, uint64_t sequence, const SnapshotMetadata& metadata) {
  TWOHOP_TRY(RestoreSettings(graph, metadata));
  return graph.Apply({}, sequence).status();
}

absl::StatusOr<LoadedSnapshot> ReadPartOfSnapshot(DataFile& file, const GraphOptions& options,
                                                  ReadProgress progress) {
  LoadedSnapshot loaded;
  TWOHOP_ASSIGN(loaded.metadata, ReadMetadata(file));
  TWOHOP_ASSIGN(loaded.graph, StartImport(options, loaded.metadata.window.window));
  TWOHOP_TRY(ImportSnapshot(file, *loaded.graph, progress));
  TWOHOP_TRY(FinishImport(*loaded.graph, file.header.sequence, loaded.metadata));
  return loaded;
}

}  // namespace twohop
