#include "server/rpc/ingest_streams.h"

#include <memory>

#include "server/rpc/ingest_stream.h"

namespace twohop {

IngestStreams::IngestStreams(Backend& backend, GraphService& service,
                             grpc::ServerCompletionQueue& queue)
    : backend_(&backend), service_(&service), queue_(&queue), loop_(queue) {
  loop_.Post([this] { AcceptNext(); });
}

IngestStreams::~IngestStreams() {
  std::unique_lock lock(mutex_);
  stream_gone_.wait(lock, [this] { return streams_ == 0; });
}

void IngestStreams::AcceptNext() {
  const auto stream = std::make_shared<IngestStream>(*backend_, loop_, [this] {
    const std::lock_guard lock(mutex_);
    --streams_;
    stream_gone_.notify_one();
  });
  stream->Accept(*service_, *queue_, [this] {
    std::unique_lock lock(mutex_);
    ++streams_;
    lock.unlock();
    AcceptNext();
  });
}

}  // namespace twohop
