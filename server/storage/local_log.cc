#include "server/storage/local_log.h"

#include <algorithm>

#include "common/status.h"
#include "server/storage/files.h"

namespace twohop {

absl::StatusOr<std::unique_ptr<LocalLog>> LocalLog::Open(Directory& directory,
                                                         const Recovered& recovered,
                                                         uint64_t snapshot_log_bytes) {
  TWOHOP_ASSIGN(Head head, Head::Create(directory, recovered.label));
  std::unique_ptr<LocalLog> log(
      new LocalLog(directory, recovered, snapshot_log_bytes, std::move(head)));
  TWOHOP_TRY(log->StartSegment());
  TWOHOP_TRY(log->snapshots_.FinishErasing());
  return log;
}

LocalLog::LocalLog(Directory& directory, const Recovered& recovered, uint64_t snapshot_log_bytes,
                   Head head)
    : directory_(&directory),
      label_(recovered.label),
      snapshot_log_bytes_(snapshot_log_bytes),
      snapshots_(directory, recovered),
      head_(std::move(head)),
      sequence_(label_.sequence),
      bytes_since_cut_(recovered.log_bytes) {}

absl::Status LocalLog::Append(std::span<const std::string_view> requests) {
  refused_bytes_ = 0;
  for (const std::string_view request : requests) refused_bytes_ += request.size();

  const uint64_t size_before = segment_->size();
  TWOHOP_TRY(segment_->Append(sequence_, requests));
  TWOHOP_TRY(head_.Commit(LabelAt(sequence_ + requests.size())));
  sequence_ += requests.size();
  bytes_since_cut_ += segment_->size() - size_before;
  refused_bytes_ = 0;
  return absl::OkStatus();
}

// After a failed sync, nobody knows what the file holds, so the log goes on in a new one. That ends
// the old one at `sequence_`, once the head is sure not to promise more.
absl::Status LocalLog::Repair() {
  TWOHOP_TRY(head_.Commit(LabelAt(sequence_)));
  TWOHOP_TRY(CheckRoomFor(refused_bytes_));
  return StartSegment();
}

bool LocalLog::WantsSnapshot() const {
  return bytes_since_cut_ >= std::max(snapshot_log_bytes_, snapshots_.last_bytes());
}

absl::Status LocalLog::Cut() {
  TWOHOP_TRY(StartSegment());
  bytes_since_cut_ = 0;
  return absl::OkStatus();
}

Label LocalLog::LabelAt(uint64_t sequence) const {
  Label label = label_;
  label.sequence = sequence;
  return label;
}

absl::Status LocalLog::StartSegment() {
  TWOHOP_ASSIGN(segment_, SegmentWriter::Create(*directory_, LabelAt(sequence_)));
  return absl::OkStatus();
}

// Without this, a disk with room for a new segment's label alone would pass for healthy.
absl::Status LocalLog::CheckRoomFor(uint64_t bytes) {
  const std::string name = SegmentName(sequence_) + kTemporarySuffix;
  TWOHOP_ASSIGN(const std::unique_ptr<File> probe, directory_->Create(name));
  absl::Status status = probe->Write(0, std::string(bytes, '\0'));
  if (status.ok()) status = probe->Sync();
  status.Update(directory_->Remove(name));
  return status;
}

}  // namespace twohop
