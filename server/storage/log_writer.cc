#include "server/storage/log_writer.h"

#include "common/bytes.h"
#include "common/status.h"
#include "server/storage/files.h"

namespace twohop {

absl::StatusOr<LogWriter> LogWriter::Open(Directory& directory, const FileHeader& header) {
  LogWriter writer(directory, header);
  writer.opening_failure_ = writer.CreateFiles();
  if (!IsDiskFull(writer.opening_failure_)) TWOHOP_TRY(writer.opening_failure_);
  return writer;
}

absl::Status LogWriter::CreateFiles() {
  TWOHOP_ASSIGN(CommitMarker marker, CommitMarker::Create(*directory_, header_));
  marker_ = std::make_unique<CommitMarker>(std::move(marker));
  return StartSegment();
}

absl::Status LogWriter::SyncMarker() { return marker_->Sync(); }

absl::StatusOr<uint64_t> LogWriter::Append(std::span<const std::string_view> requests) {
  constexpr size_t kWriteBytes = size_t{256} << 10;
  refused_bytes_ = 0;
  for (const std::string_view request : requests) refused_bytes_ += request.size();

  FileHeader next = header_;
  uint64_t end = segment_bytes_;
  std::string records;
  for (const std::string_view& request : requests) {
    std::string sequence;
    Put(++next.sequence, sequence);
    AppendRecord(RecordType::kBatch, {sequence, request}, end, records);
    if (records.size() >= kWriteBytes || &request == &requests.back()) {
      TWOHOP_TRY(segment_->Write(end, records));
      end += records.size();
      records.clear();
    }
  }
  TWOHOP_TRY(segment_->Sync());
  TWOHOP_TRY(marker_->Write(next));
  header_ = next;
  refused_bytes_ = 0;
  return end - std::exchange(segment_bytes_, end);
}

absl::Status LogWriter::StartSegment() {
  TWOHOP_TRY(marker_->Sync());
  const std::string bytes = HeaderRecord(RecordType::kLogStart, header_);
  TWOHOP_ASSIGN(segment_, CreateWithContents(*directory_, SegmentName(header_.sequence), bytes));
  segment_bytes_ = bytes.size();
  return absl::OkStatus();
}

// After a failed sync the segment's contents are unknown, so the log continues in a new one, which
// ends the old one at the last committed batch. The marker is rewritten first, because the failed
// commit may have left a later batch in it.
absl::Status LogWriter::Repair() {
  if (marker_ == nullptr) return CreateFiles();
  TWOHOP_TRY(marker_->Write(header_));
  TWOHOP_TRY(marker_->Sync());
  // A trial write as large as the one that failed keeps a nearly full disk from passing as healthy.
  const std::string name = SegmentName(header_.sequence) + kTemporarySuffix;
  TWOHOP_ASSIGN(std::unique_ptr<File> trial, directory_->Create(name));
  absl::Status status = trial->Write(0, std::string(refused_bytes_, '\0'));
  if (status.ok()) status = trial->Sync();
  trial.reset();
  status.Update(directory_->Remove(name));
  return status.ok() ? StartSegment() : status;
}

}  // namespace twohop
