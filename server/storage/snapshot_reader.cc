#include "server/storage/snapshot_reader.h"

#include <algorithm>
#include <vector>

#include "common/status.h"
#include "core/engine/engine.h"
#include "core/snapshot/graph_loader.h"
#include "core/store/hubs.h"
#include "server/storage/replayer.h"

namespace twohop {
namespace {

bool StartsAHub(const VertexRecord& vertex) {
  return !vertex.continues && vertex.neighbours.size() >= NeighbourSet::kHubDegree;
}

// Loads the vertices and edges first, and then comes back for the changes that lie among them.
class SnapshotReader {
 public:
  SnapshotReader(DataFile& file, GraphLoader loader, const GraphOptions& options)
      : file_(&file),
        loader_(std::move(loader)),
        hub_bytes_(uint64_t{2} * options.registers + sizeof(Hub)) {}

  absl::StatusOr<LoadedSnapshot> Run(ReadProgress progress) {
    RecordReader& reader = file_->reader;
    const auto take = [&](const Record& record) -> absl::Status {
      TWOHOP_TRY(Take(record, progress));
      return ReportLoading(progress, /*ids=*/0);
    };
    TWOHOP_TRY(ReportLoading(progress, /*ids=*/0));
    TWOHOP_TRY(ForEachRecord(reader, take));
    const WindowState window = result_.metadata.window;
    const bool changed = !change_offsets_.empty() || window.window.seconds > 0;
    auto graph = loader_.Finish(file_->header.sequence, changed, window.window);
    TWOHOP_TRY(reader.Located(graph.status()));
    result_.graph = *std::move(graph);

    Replayer replayer(*result_.graph, change_bytes_, progress);
    for (const uint64_t offset : change_offsets_) {
      TWOHOP_TRY(progress(reader, {result_.graph.get()}));
      reader.Seek(offset);
      TWOHOP_ASSIGN(const Record record, reader.Next());
      TWOHOP_TRY(reader.Located(replayer.ApplyChanges(record.payload, reader)));
    }
    TWOHOP_TRY(RestoreSettings(*result_.graph, result_.metadata));
    return std::move(result_);
  }

 private:
  absl::Status Take(const Record& record, ReadProgress progress) {
    if (record.type == RecordType::kIds) {
      TWOHOP_ASSIGN(const auto ids, DecodeIds(record.payload));
      // A record of short ids could take tens of megabytes between two checks of the memory.
      constexpr size_t kIdsAtOnce = 16'384;
      for (size_t first = 0; first < ids.size(); first += kIdsAtOnce) {
        const auto some = std::span(ids).subspan(first, std::min(kIdsAtOnce, ids.size() - first));
        TWOHOP_TRY(ReportLoading(progress, some.size()));
        TWOHOP_TRY(loader_.AddIds(some));
      }
      return absl::OkStatus();
    }
    if (record.type == RecordType::kVertices) {
      TWOHOP_ASSIGN(const auto vertices, DecodeVertices(record.payload, file_->header.registers));
      hubs_ += std::ranges::count_if(vertices, StartsAHub);
      return loader_.AddVertices(vertices);
    }
    if (record.type == RecordType::kChanges) {
      change_offsets_.push_back(file_->reader.record_offset());
      change_bytes_ += kRecordHeaderBytes + record.payload.size();
      return absl::OkStatus();
    }
    if (record.type != RecordType::kSnapshotMetadata)
      return absl::DataLossError("a record is out of place");
    TWOHOP_ASSIGN(result_.metadata, DecodeMetadata(record.payload));
    return absl::OkStatus();
  }

  absl::Status ReportLoading(ReadProgress progress, size_t ids) const {
    return progress(file_->reader, {.bytes = loader_.MostGrowth(ids) + hubs_ * hub_bytes_,
                                    .estimate_snapshot = [this] { return EstimateGraphBytes(); }});
  }

  // Ids take far more memory for each byte of the file than edges do, so this counts both.
  uint64_t EstimateGraphBytes() const {
    constexpr uint64_t kBytesPerVertex = 64;
    constexpr uint64_t kBytesPerNeighbour = 7;
    uint64_t bytes = 0;
    uint64_t neighbours = 0;
    file_->reader.Seek(0);
    for (auto record = file_->reader.Next(); record.ok(); record = file_->reader.Next()) {
      if (record->type == RecordType::kIds) {
        const auto ids = DecodeIds(record->payload);
        bytes += record->payload.size() + (ids.ok() ? ids->size() * kBytesPerVertex : 0);
      } else if (record->type == RecordType::kVertices) {
        const auto vertices = DecodeVertices(record->payload, file_->header.registers);
        if (!vertices.ok()) break;
        bytes += std::ranges::count_if(*vertices, StartsAHub) * hub_bytes_;
        for (const VertexRecord& vertex : *vertices) {
          neighbours += vertex.neighbours.size();
          bytes +=
              vertex.times.size() * EdgeTimes::kBytesPerEdge / (file_->header.directed ? 1 : 2);
        }
      }
    }
    return bytes + neighbours * kBytesPerNeighbour * (file_->header.directed ? 2 : 1);
  }

  DataFile* file_;
  GraphLoader loader_;
  uint64_t hub_bytes_;
  uint64_t hubs_ = 0;  // Their sketches are made only once all the edges have been read.
  std::vector<uint64_t> change_offsets_;
  uint64_t change_bytes_ = 0;
  LoadedSnapshot result_;
};

}  // namespace

absl::Status RestoreSettings(Graph& graph, const SnapshotMetadata& metadata) {
  Engine::Of(graph).RestoreWindow(metadata.window);
  if (!metadata.walk) return absl::OkStatus();
  EdgeBatch batch;
  TWOHOP_TRY(batch.SetWalk(metadata.walk));
  return graph.Apply(batch, /*steps=*/0).status();
}

absl::Status ForEachRecord(RecordReader& reader,
                           absl::FunctionRef<absl::Status(const Record&)> visit) {
  const uint64_t start = reader.next_offset();
  while (true) {
    TWOHOP_ASSIGN(const Record record, reader.Next());
    if (record.type == RecordType::kSnapshotEnd && reader.AtEnd()) break;
    TWOHOP_TRY(reader.Located(visit(record)));
  }
  reader.Seek(start);
  return absl::OkStatus();
}

absl::StatusOr<LoadedSnapshot> ReadSnapshot(DataFile& file, const GraphOptions& options,
                                            ReadProgress progress) {
  TWOHOP_ASSIGN(GraphLoader loader, GraphLoader::Create(options));
  return SnapshotReader(file, std::move(loader), options).Run(progress);
}

}  // namespace twohop
