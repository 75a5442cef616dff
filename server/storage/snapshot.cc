#include "server/storage/snapshot.h"

#include <array>
#include <string>
#include <vector>

#include "common/status.h"
#include "core/snapshot/graph_loader.h"
#include "server/storage/bytes.h"
#include "server/storage/files.h"

namespace twohop {
namespace {

constexpr size_t kBlockBytes = size_t{1} << 20;
constexpr uint32_t kPendingFlag = 1;
constexpr uint32_t kSketchFlag = 2;
constexpr uint64_t kErasingFlag = 1;

// Gathers entries into records of about kBlockBytes.
class BlockWriter {
 public:
  // The header is written together with the first block.
  BlockWriter(File& file, const FileHeader& header)
      : file_(&file), record_(HeaderRecord(RecordType::kSnapshotStart, header)) {}

  std::string& block() { return block_; }
  absl::Status EndEntry(RecordType type) {
    return block_.size() < kBlockBytes ? absl::OkStatus() : EndBlock(type);
  }
  absl::Status EndBlock(RecordType type) {
    AppendRecord(type, block_, size_, record_);
    block_.clear();
    TWOHOP_TRY(file_->Write(size_, record_));
    size_ += record_.size();
    record_.clear();
    return absl::OkStatus();
  }

  uint64_t size() const { return size_; }

 private:
  File* file_;
  uint64_t size_ = 0;
  std::string block_;
  std::string record_;
};

absl::Status WriteGraph(const GraphSnapshot& snapshot, const SnapshotMetadata& metadata,
                        BlockWriter& writer) {
  if (metadata.erasing || !metadata.topic_position.empty()) {
    Put(metadata.erasing ? kErasingFlag : 0, writer.block());
    writer.block().append(metadata.topic_position);
    TWOHOP_TRY(writer.EndBlock(RecordType::kSnapshotMetadata));
  }
  TWOHOP_TRY(snapshot.ForEachId([&](std::string_view id) {
    Put(static_cast<uint16_t>(id.size()), writer.block());
    writer.block().append(id);
    return writer.EndEntry(RecordType::kIds);
  }));
  TWOHOP_TRY(writer.EndBlock(RecordType::kIds));
  TWOHOP_TRY(snapshot.ForEachVertex([&](const VertexRecord& vertex) {
    const std::array<uint32_t, 2> start = {
        static_cast<uint32_t>(vertex.neighbours.size()),
        (vertex.pending ? kPendingFlag : 0) | (vertex.sketch.empty() ? 0 : kSketchFlag)};
    PutAll<uint32_t>(start, writer.block());
    PutAll(vertex.neighbours, writer.block());
    PutAll(vertex.sketch, writer.block());
    return writer.EndEntry(RecordType::kVertices);
  }));
  TWOHOP_TRY(writer.EndBlock(RecordType::kVertices));
  return writer.EndBlock(RecordType::kSnapshotEnd);
}

absl::Status LoadIds(ByteReader fields, GraphLoader& loader) {
  std::vector<std::string_view> ids;
  while (!fields.rest().empty()) ids.push_back(fields.Take(fields.Get<uint16_t>()));
  return fields.ok() ? loader.AddIds(ids) : absl::DataLossError("an id is cut short");
}

absl::Status LoadVertices(ByteReader fields, int registers, GraphLoader& loader) {
  std::vector<VertexRecord> vertices;
  while (!fields.rest().empty()) {
    const auto degree = fields.Get<uint32_t>();
    const auto flags = fields.Get<uint32_t>();
    if (flags > (kPendingFlag | kSketchFlag))
      return absl::DataLossError("a vertex has unknown flags");
    vertices.push_back(
        {.neighbours = fields.GetAll<uint32_t>(degree),
         .pending = (flags & kPendingFlag) != 0,
         .sketch = fields.GetAll<uint8_t>((flags & kSketchFlag) != 0 ? registers : 0)});
  }
  return fields.ok() ? loader.AddVertices(vertices) : absl::DataLossError("a vertex is cut short");
}

}  // namespace

absl::StatusOr<uint64_t> WriteSnapshot(Directory& directory, const FileHeader& header,
                                       const Graph& graph, const SnapshotMetadata& metadata) {
  uint64_t size = 0;
  TWOHOP_TRY(WriteAtomically(directory, SnapshotName(header.sequence), [&](File& file) {
    BlockWriter writer(file, header);
    absl::Status status = WriteGraph(GraphSnapshot(graph), metadata, writer);
    size = writer.size();
    return status;
  }));
  return size;
}

absl::StatusOr<SnapshotMetadata> ReadSnapshotMetadata(RecordReader& reader) {
  TWOHOP_ASSIGN(const Record record, reader.Next());
  if (record.type != RecordType::kSnapshotMetadata) {
    reader.Seek(reader.record_offset());
    return SnapshotMetadata();
  }
  ByteReader fields(record.payload);
  const auto flags = fields.Get<uint64_t>();
  if (!fields.ok() || flags > kErasingFlag) return reader.Damage("the metadata is malformed");
  return SnapshotMetadata{flags == kErasingFlag, std::string(fields.rest())};
}

absl::StatusOr<std::unique_ptr<Graph>> ReadSnapshot(DataFile& file, const GraphOptions& options,
                                                    ReadProgress progress) {
  RecordReader& reader = file.reader;
  const auto located = [&](const absl::Status& status) {
    return absl::IsDataLoss(status) ? reader.Damage(MessageOf(status)) : status;
  };
  const bool same_sketches =
      file.header.seed == options.seed && file.header.registers == options.registers;
  TWOHOP_ASSIGN(GraphLoader loader, GraphLoader::Create(options, same_sketches));
  while (true) {
    TWOHOP_TRY(progress(reader));
    TWOHOP_ASSIGN(const Record record, reader.Next());
    const ByteReader fields(record.payload);
    if (record.type == RecordType::kIds) {
      TWOHOP_TRY(located(LoadIds(fields, loader)));
    } else if (record.type == RecordType::kVertices) {
      TWOHOP_TRY(located(LoadVertices(fields, file.header.registers, loader)));
    } else if (record.type == RecordType::kSnapshotEnd && reader.AtEnd()) {
      absl::StatusOr<std::unique_ptr<Graph>> graph = loader.Finish(file.header.sequence);
      TWOHOP_TRY(located(graph.status()));
      return graph;
    } else {
      return reader.Damage("a record is out of place");
    }
  }
}

}  // namespace twohop
