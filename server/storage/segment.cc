#include "server/storage/segment.h"

#include "common/status.h"
#include "server/storage/bytes.h"
#include "server/storage/files.h"
#include "server/write/batch_decoder.h"

namespace twohop {

absl::StatusOr<SegmentWriter> SegmentWriter::Create(Directory& directory, const Label& label) {
  std::string bytes;
  AppendLabel(RecordType::kLogStart, label, 0, bytes);
  const std::string name = SegmentName(label.sequence);
  TWOHOP_TRY(WriteAtomically(directory, name, [&](File& file) { return file.Write(0, bytes); }));
  TWOHOP_ASSIGN(std::unique_ptr<File> file, directory.Open(name));
  return SegmentWriter(std::move(file), bytes.size());
}

absl::Status SegmentWriter::Append(uint64_t sequence, std::span<const std::string_view> requests) {
  constexpr size_t kWriteBytes = size_t{256} << 10;
  uint64_t end = size_;
  std::string payload;
  std::string records;
  for (const std::string_view& request : requests) {
    payload.clear();
    Put(++sequence, payload);
    payload.append(request);
    AppendRecord(RecordType::kBatch, payload, end, records);
    if (records.size() >= kWriteBytes || &request == &requests.back()) {
      TWOHOP_TRY(file_->Write(end, records));
      end += records.size();
      records.clear();
    }
  }
  TWOHOP_TRY(file_->Sync());
  size_ = end;
  return absl::OkStatus();
}

absl::Status ReplaySegment(RecordReader& reader, const Label& label, uint64_t last, Graph& graph,
                           ReadProgress progress) {
  const uint64_t applied = graph.position().sequence;
  for (uint64_t sequence = label.sequence + 1; sequence <= last && !reader.AtEnd(); ++sequence) {
    TWOHOP_TRY(progress());
    TWOHOP_ASSIGN(const Record record, reader.Next());
    ByteReader fields(record.payload);
    if (record.type != RecordType::kBatch || fields.Get<uint64_t>() != sequence) {
      return reader.Damage("a record is out of place");
    }
    if (sequence <= applied) continue;
    const absl::StatusOr<EdgeBatch> batch = DecodeBatch(fields.rest(), SIZE_MAX);
    if (!batch.ok()) return reader.Damage(MessageOf(batch.status()));
    TWOHOP_TRY(graph.Apply(*batch).status());
  }
  return absl::OkStatus();
}

}  // namespace twohop
