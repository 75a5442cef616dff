#pragma once

#include <chrono>
#include <deque>
#include <memory>
#include <optional>

#include <grpcpp/support/async_stream.h>

#include "server/rpc/backend.h"
#include "server/rpc/read_pacer.h"
#include "server/rpc/stream_service.h"

namespace twohop {

// What all Ingest calls share. One thread drives them all. When the WritePath's queue
// is full that thread waits, and so reads from none of them: that is the back-pressure.
struct IngestShared {
  Backend& backend;
  StreamService& service;
  grpc::ServerCompletionQueue* queue;
  SerialThread& thread;
  std::shared_ptr<ReadPacer> pacer;
  std::shared_ptr<void> in_use;  // The server waits until the last stream has released this.
};

// One Ingest call, as a state machine that runs only on the shared thread. Each pending
// operation holds a reference to it, so it lives until the call is over.
//
// It reads raw bytes, because gRPC reports a message that fails to parse as a clean end of stream.
// It stops reading while 64 batches are unacknowledged, so a client that ignores its
// acknowledgements stalls only itself.
class IngestStream : public std::enable_shared_from_this<IngestStream> {
 public:
  explicit IngestStream(std::shared_ptr<IngestShared> shared) : shared_(std::move(shared)) {}

  // Accepts calls, each with a stream of its own, until the server shuts down.
  static void AcceptCalls(const std::shared_ptr<IngestShared>& shared);

 private:
  // Returns a tag that runs `step` when its operation completes.
  void* Then(void (IngestStream::*step)(bool));

  void OnAccepted(bool ok);
  absl::Status Admit();
  bool StartRead(const ReadPacer::Ticket& ticket);
  void OnRead(bool ok);
  absl::Status SubmitReceived();
  void OnApplied(const absl::StatusOr<Acknowledgement>& result);
  void OnWritten(bool ok);
  void OnFinished(bool ok);
  // Starts whichever operations are now due.
  void Advance();

  const std::shared_ptr<IngestShared> shared_;
  Backend* backend_ = &shared_->backend;
  grpc::ServerContext context_;
  grpc::ServerAsyncReaderWriter<grpc::ByteBuffer, grpc::ByteBuffer> call_{&context_};
  WritePath* writer_ = nullptr;
  std::chrono::steady_clock::time_point started_;
  std::optional<CallMemory> memory_;  // It reserves nothing, but has the call counted.
  grpc::ByteBuffer received_;
  ReadPacer::Ticket ticket_;
  uint64_t expected_bytes_ = uint64_t{256} << 10;  // Of the next batch: those of the last.
  uint64_t backlog_ = 0;                           // The edges that the client says it has ready.
  uint64_t batches_read_ = 0;
  std::optional<uint64_t> expired_so_far_;  // As of the last batch that was applied.

  bool reading_ = false;
  bool writing_ = false;
  bool finishing_ = false;
  size_t unapplied_ = 0;  // Batches submitted and not yet applied.
  std::deque<Acknowledgement> unsent_;
  bool acknowledging_ = true;            // False once a batch has failed or the client has gone.
  std::optional<absl::Status> outcome_;  // Once set, nothing more is read.
};

}  // namespace twohop
