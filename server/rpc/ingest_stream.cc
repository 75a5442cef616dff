#include "server/rpc/ingest_stream.h"

#include <algorithm>
#include <string>

#include <fmt/core.h>

#include "common/backlog_header.h"
#include "common/numbers.h"
#include "common/status.h"
#include "server/rpc/messages.h"

namespace twohop {
namespace {

constexpr size_t kMaxUnacknowledged = 64;

absl::StatusOr<uint64_t> BacklogIn(const Metadata& metadata) {
  const auto header = metadata.find(kBacklogHeader);
  if (header == metadata.end()) return 0;
  const std::string_view text(header->second.data(), header->second.size());
  return InContext(kBacklogHeader, ParseNumber<uint64_t>(text, 0, INT64_MAX));
}

grpc::ByteBuffer Serialised(const Acknowledgement& acknowledgement) {
  v1::IngestResponse response;
  Fill(acknowledgement, response);
  return BufferOf(response);
}

}  // namespace

void IngestStream::AcceptCalls(const std::shared_ptr<IngestShared>& shared) {
  const auto next = std::make_shared<IngestStream>(shared);
  shared->service.RequestIngest(&next->context_, &next->call_, shared->queue, shared->queue,
                                next->Then(&IngestStream::OnAccepted));
}

void* IngestStream::Then(void (IngestStream::*step)(bool)) {
  return shared_->thread.Tag(std::bind_front(step, shared_from_this()));
}

void IngestStream::OnAccepted(bool ok) {
  if (!ok) return;
  AcceptCalls(shared_);
  started_ = std::chrono::steady_clock::now();
  if (absl::Status admitted = Admit(); !admitted.ok()) outcome_ = std::move(admitted);
  Advance();
}

absl::Status IngestStream::Admit() {
  const Metadata& metadata = context_.client_metadata();
  TWOHOP_ASSIGN(const Components parts,
                backend_->CheckAccess(AuthorizationIn(metadata), Permission::kWrite));
  TWOHOP_ASSIGN(backlog_, BacklogIn(metadata));
  writer_ = parts.changes;
  memory_.emplace(backend_->memory, [] { return false; });
  return backend_->streams.Acquire(context_);
}

bool IngestStream::StartRead(const ReadPacer::Ticket& ticket) {
  if (outcome_) return false;
  ticket_ = ticket;
  call_.Read(&received_, Then(&IngestStream::OnRead));
  return true;
}

void IngestStream::OnRead(bool ok) {
  reading_ = false;
  if (outcome_) {
    received_.Clear();
  } else if (!ok) {
    // The client is done or gone, or sent too large a message. In the last two cases gRPC has
    // failed the call already, and this OK never reaches it.
    outcome_ = absl::OkStatus();
  } else if (const absl::Status submitted = SubmitReceived(); !submitted.ok()) {
    outcome_ = InContext(fmt::format("batch {}", batches_read_), submitted);
  }
  shared_->pacer->OnRead(ticket_);
  Advance();
}

absl::Status IngestStream::SubmitReceived() {
  ++batches_read_;
  expected_bytes_ = received_.Length();
  backend_->streams.NoteActivity(context_);
  const auto request = [this] { return RawRequest(received_).TakeBytes(); };
  auto done = [self = shared_from_this()](const auto& result) {
    self->shared_->thread.Post([self, result] { self->OnApplied(result); });
  };
  TWOHOP_TRY(writer_->Submit(request, std::move(done), backlog_));
  ++unapplied_;
  return absl::OkStatus();
}

void IngestStream::OnApplied(const absl::StatusOr<Acknowledgement>& result) {
  --unapplied_;
  if (acknowledging_ && result.ok()) {
    uint64_t& expired = unsent_.emplace_back(*result).counts.expired;
    // The clock also moves between a stream's batches.
    if (expired_so_far_) expired = std::max(expired, result->expired_so_far - *expired_so_far_);
    expired_so_far_ = result->expired_so_far;
  } else if (acknowledging_) {
    acknowledging_ = false;
    outcome_ = result.status();
  }
  Advance();
}

void IngestStream::OnWritten(bool ok) {
  writing_ = false;
  if (!ok) {
    acknowledging_ = false;
    unsent_.clear();
    outcome_ = absl::CancelledError("the client has gone");
  }
  Advance();
}

void IngestStream::OnFinished(bool ok) {
  backend_->streams.Release(context_);
  const absl::StatusCode code =
      outcome_->ok() && !ok ? absl::StatusCode::kCancelled : outcome_->code();
  backend_->metrics.OnCall("Ingest", code, std::chrono::steady_clock::now() - started_);
}

void IngestStream::Advance() {
  if (finishing_) return;
  if (!writing_ && !unsent_.empty()) {
    writing_ = true;
    call_.Write(Serialised(unsent_.front()), Then(&IngestStream::OnWritten));
    unsent_.pop_front();
  }
  if (!outcome_ && !reading_ && unapplied_ + unsent_.size() < kMaxUnacknowledged) {
    reading_ = true;
    shared_->pacer->Add(expected_bytes_,
                        std::bind_front(&IngestStream::StartRead, shared_from_this()));
  }
  if (outcome_ && !writing_ && unapplied_ == 0) {
    finishing_ = true;
    call_.Finish(ToGrpc(*outcome_), Then(&IngestStream::OnFinished));
  }
}

}  // namespace twohop
