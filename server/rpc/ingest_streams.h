#pragma once

#include <condition_variable>

#include "common/mutex.h"
#include "server/rpc/backend.h"
#include "server/rpc/event_loop.h"
#include "server/rpc/grpc_service.h"

namespace twohop {

// Accepts Ingest calls, and drives them all on one thread. When the writer's queue is full that
// thread waits, and so reads from none of them: that is the back-pressure.
class IngestStreams {
 public:
  // `method` is Ingest's index in `service`. The server must have started, and the references must
  // outlive this object.
  IngestStreams(Backend& backend, GrpcService& service, int method,
                grpc::ServerCompletionQueue& queue);
  // The server must have shut down. Waits for the streams to end.
  ~IngestStreams();

 private:
  void AcceptNext();

  Backend* backend_;
  GrpcService* service_;
  const int method_;
  grpc::ServerCompletionQueue* queue_;
  Mutex mutex_;
  std::condition_variable stream_gone_;
  size_t streams_ ABSL_GUARDED_BY(mutex_) = 1;  // Includes the one that waits for the next call.
  EventLoop loop_;
};

}  // namespace twohop
