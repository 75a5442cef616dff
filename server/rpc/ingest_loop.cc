#include "server/rpc/ingest_loop.h"

#include "server/rpc/ingest_stream.h"

namespace twohop {

IngestLoop::IngestLoop(Backend& backend, GraphService& service, grpc::ServerCompletionQueue& queue)
    : backend_(&backend), service_(&service), queue_(&queue) {
  AcceptNext();
  thread_ = std::thread([this] { Run(); });
}

IngestLoop::~IngestLoop() {
  {
    std::unique_lock lock(mutex_);
    stream_gone_.wait(lock, [this] { return streams_ == 0; });
  }
  queue_->Shutdown();
  thread_.join();
}

void IngestLoop::AcceptNext() {
  {
    const std::lock_guard lock(mutex_);
    ++streams_;
  }
  const auto stream = std::make_shared<IngestStream>(*backend_, [this] {
    const std::lock_guard lock(mutex_);
    --streams_;
    stream_gone_.notify_one();
  });
  stream->Accept(*service_, *queue_, [this] { AcceptNext(); });
}

void IngestLoop::Run() {
  void* tag = nullptr;
  bool ok = false;
  while (queue_->Next(&tag, &ok)) {
    const std::unique_ptr<IngestStream::Event> event(static_cast<IngestStream::Event*>(tag));
    (*event)(ok);
  }
}

}  // namespace twohop
