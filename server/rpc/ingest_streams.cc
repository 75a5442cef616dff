#include "server/rpc/ingest_streams.h"

#include <memory>

#include "server/rpc/ingest_stream.h"

namespace twohop {

IngestStreams::IngestStreams(Backend& backend, GrpcService& service, int method,
                             grpc::ServerCompletionQueue& queue)
    : backend_(&backend), service_(&service), method_(method), queue_(&queue), loop_(queue) {
  loop_.Post([this] { AcceptNext(); });
}

IngestStreams::~IngestStreams() {
  MutexLock lock(mutex_);
  while (streams_ != 0) lock.Wait(stream_gone_);
}

void IngestStreams::AcceptNext() {
  const auto stream = std::make_shared<IngestStream>(*backend_, loop_, [this] {
    const MutexLock lock(mutex_);
    --streams_;
    stream_gone_.notify_one();
  });
  stream->Accept(*service_, method_, *queue_, [this] {
    MutexLock lock(mutex_);
    ++streams_;
    lock.Unlock();
    AcceptNext();
  });
}

}  // namespace twohop
