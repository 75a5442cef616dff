#include "server/storage/snapshot_reader.h"

#include <vector>

#include "common/status.h"
#include "core/snapshot/graph_loader.h"
#include "server/storage/replayer.h"

namespace twohop {
namespace {

// Loads the vertices and edges first, and then comes back for the changes that lie among them.
class SnapshotReader {
 public:
  SnapshotReader(DataFile& file, GraphLoader loader) : file_(&file), loader_(std::move(loader)) {}

  absl::StatusOr<LoadedSnapshot> Run(ReadProgress progress) {
    RecordReader& reader = file_->reader;
    while (true) {
      TWOHOP_TRY(progress(reader));
      TWOHOP_ASSIGN(const Record record, reader.Next());
      if (record.type == RecordType::kSnapshotEnd && reader.AtEnd()) break;
      TWOHOP_TRY(Located(Take(record)));
    }
    auto graph = loader_.Finish(file_->header.sequence, !change_offsets_.empty());
    TWOHOP_TRY(Located(graph.status()));
    result_.graph = *std::move(graph);

    Replayer replayer(*result_.graph, change_bytes_);
    for (const uint64_t offset : change_offsets_) {
      TWOHOP_TRY(progress(reader));
      reader.Seek(offset);
      TWOHOP_ASSIGN(const Record record, reader.Next());
      absl::StatusOr<EdgeBatch> batch = DecodeChanges(record.payload);
      TWOHOP_TRY(Located(batch.status()));
      TWOHOP_TRY(replayer.Apply(*std::move(batch), kRecordHeaderBytes + record.payload.size(),
                                /*steps=*/0));
    }
    return std::move(result_);
  }

 private:
  absl::Status Take(const Record& record) {
    if (record.type == RecordType::kIds) {
      TWOHOP_ASSIGN(const auto ids, DecodeIds(record.payload));
      return loader_.AddIds(ids);
    }
    if (record.type == RecordType::kVertices) {
      TWOHOP_ASSIGN(const auto vertices, DecodeVertices(record.payload, file_->header.registers));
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

  absl::Status Located(const absl::Status& status) const {
    return absl::IsDataLoss(status) ? file_->reader.Damage(MessageOf(status)) : status;
  }

  DataFile* file_;
  GraphLoader loader_;
  std::vector<uint64_t> change_offsets_;
  uint64_t change_bytes_ = 0;
  LoadedSnapshot result_;
};

}  // namespace

absl::StatusOr<LoadedSnapshot> ReadSnapshot(DataFile& file, const GraphOptions& options,
                                            ReadProgress progress) {
  TWOHOP_ASSIGN(GraphLoader loader, GraphLoader::Create(options));
  return SnapshotReader(file, std::move(loader)).Run(progress);
}

}  // namespace twohop
