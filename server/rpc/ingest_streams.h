#pragma once

#include <condition_variable>
#include <mutex>

#include "server/rpc/backend.h"
#include "server/rpc/event_loop.h"
#include "server/rpc/graph_service.h"

namespace twohop {

// Accepts Ingest calls, and drives them all on one thread. When the writer's queue is full that
// thread waits, and so reads from none of them: that is the back-pressure.
class IngestStreams {
 public:
  // The server must have started. The three outlive this.
  IngestStreams(Backend& backend, GraphService& service, grpc::ServerCompletionQueue& queue);
  // The server must have shut down. Waits for the streams to end.
  ~IngestStreams();

 private:
  void AcceptNext();

  Backend* backend_;
  GraphService* service_;
  grpc::ServerCompletionQueue* queue_;
  std::mutex mutex_;
  std::condition_variable stream_gone_;
  size_t streams_ = 1;  // Counts the one that waits for the next call.
  EventLoop loop_;
};

}  // namespace twohop
