#pragma once

#include <condition_variable>
#include <memory>
#include <mutex>
#include <thread>

#include "server/rpc/backend.h"
#include "server/rpc/graph_service.h"

namespace twohop {

// The one thread that drives every Ingest stream. When the writer's queue is full it waits, and so
// stops reading from all of them: that is the back-pressure.
class IngestLoop {
 public:
  // The server must have started. The three outlive the loop.
  IngestLoop(Backend& backend, GraphService& service, grpc::ServerCompletionQueue& queue);
  // The server must have shut down. Waits for the streams to end, and drains the queue.
  ~IngestLoop();

 private:
  void AcceptNext();
  void Run();

  Backend* backend_;
  GraphService* service_;
  grpc::ServerCompletionQueue* queue_;
  std::mutex mutex_;
  std::condition_variable stream_gone_;
  size_t streams_ = 0;
  std::thread thread_;
};

}  // namespace twohop
