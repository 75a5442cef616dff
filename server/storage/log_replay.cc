#include "server/storage/log_replay.h"

#include <algorithm>

#include <spdlog/spdlog.h>

#include "common/bytes.h"
#include "common/status.h"
#include "server/storage/logged_batch.h"
#include "server/storage/replayer.h"

namespace twohop {
namespace {

// A segment ends where the next begins. Any records beyond that were never acknowledged.
uint64_t LastBatchOfSegment(const FileList& files, size_t index) {
  return index + 1 < files.segments.size() ? files.segments[index + 1] : UINT64_MAX;
}

// Applies the segment's batches up to number `last`, skipping those up to number `applied`.
absl::Status ReplaySegment(DataFile& file, uint64_t applied, uint64_t last, Replayer& replayer,
                           ReadProgress progress) {
  auto& [reader, header] = file;
  if (!reader.AtEnd()) spdlog::info("replaying {}", reader.path());
  for (uint64_t sequence = header.sequence + 1; sequence <= last && !reader.AtEnd(); ++sequence) {
    TWOHOP_TRY(progress(reader, {}));
    TWOHOP_ASSIGN(const Record record, reader.Next());
    ByteReader fields(record.payload);
    if (record.type != RecordType::kBatch || fields.Get<uint64_t>() != sequence)
      return reader.Damage("a record is out of place");
    const uint64_t bytes = kRecordHeaderBytes + record.payload.size();
    if (sequence <= applied) {
      replayer.Skip(bytes);
      continue;
    }
    absl::StatusOr<LoggedBatch> logged = DecodeLoggedBatch(fields.rest());
    if (!logged.ok()) return reader.Damage(MessageOf(logged.status()));
    TWOHOP_TRY(replayer.Apply(std::move(logged->batch), logged->header, reader, /*steps=*/1));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<uint64_t> BytesOfSegmentsAfter(Directory& directory, const FileList& files,
                                              uint64_t sequence) {
  uint64_t bytes = 0;
  for (size_t i = 0; i < files.segments.size(); ++i) {
    if (LastBatchOfSegment(files, i) <= sequence) continue;
    TWOHOP_ASSIGN(const auto reader, RecordReader::Open(directory, SegmentName(files.segments[i])));
    bytes += reader.size();
  }
  return bytes;
}

absl::StatusOr<LogReplay> LogReplay::Run(Directory& directory, const FileList& files,
                                         const FileHeader& header, Graph& graph,
                                         ReadProgress progress) {
  TWOHOP_ASSIGN(const uint64_t bytes,
                BytesOfSegmentsAfter(directory, files, graph.position().sequence));
  Replayer replayer(graph, bytes, progress);
  LogReplay replay;
  for (size_t i = 0; i < files.segments.size() && replay.damage.ok(); ++i) {
    const uint64_t last = LastBatchOfSegment(files, i);
    if (last <= graph.position().sequence) continue;
    if (files.segments[i] > graph.position().sequence) break;
    replay = {.segment = files.segments[i], .bytes = replay.bytes};
    auto file = DataFile::Open(directory, RecordType::kLogStart, replay.segment,
                               SegmentName(replay.segment));
    replay.damage = file.status();
    if (!file.ok()) break;
    TWOHOP_TRY(file->CheckBelongsTo(header));
    replay.damage = ReplaySegment(*file, graph.position().sequence, last, replayer, progress);
    replay.offset = replay.damage.ok() ? file->reader.size() : file->reader.record_offset();
    replay.bytes += replay.offset;
  }
  if (!absl::IsDataLoss(replay.damage)) TWOHOP_TRY(replay.damage);
  return replay;
}

absl::Status LogReplay::ExplainEnd(const Directory& directory, const FileList& files,
                                   uint64_t intact) const {
  // A segment starts where each snapshot began, which is where it ended unless batches came.
  if (offset == 0 || (segment != intact && std::ranges::count(files.snapshots, intact,
                                                              &FileList::Snapshot::sequence) > 0)) {
    return absl::DataLossError(directory.PathOf(SegmentName(intact)) +
                               " is missing, or an earlier segment that went on past it");
  }
  return absl::DataLossError(fmt::format("{}, offset {}: the log ends too soon",
                                         directory.PathOf(SegmentName(segment)), offset));
}

absl::Status LogReplay::TruncateTail(Directory& directory) const {
  if (!damage.ok()) spdlog::warn("{}; cutting off this torn tail", MessageOf(damage));
  if (offset == 0) return absl::OkStatus();
  TWOHOP_ASSIGN(const auto file, directory.Open(SegmentName(segment)));
  TWOHOP_TRY(file->Truncate(offset));
  return file->Sync();
}

}  // namespace twohop
