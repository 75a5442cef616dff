#pragma once

#include <chrono>
#include <memory>

#include <grpcpp/completion_queue.h>

#include "twohop/v1/graph_service.grpc.pb.h"

namespace twohop {

// gRPC takes a deadline by the wall clock.
inline std::chrono::system_clock::time_point ForGrpc(
    std::chrono::steady_clock::time_point deadline) {
  if (deadline == std::chrono::steady_clock::time_point::max())
    return std::chrono::system_clock::time_point::max();
  return std::chrono::system_clock::now() + (deadline - std::chrono::steady_clock::now());
}

// One call of Ask, with a deadline for each request. One thread at a time uses it.
class AskStream {
 public:
  AskStream(v1::GraphService::Stub& stub, std::unique_ptr<grpc::ClientContext> context)
      : context_(std::move(context)) {
    context_->set_initial_metadata_corked(true);  // It goes out with the first request.
    stream_ = stub.AsyncAsk(context_.get(), &queue_, nullptr);
  }
  ~AskStream() { Close(); }

  // Returns false if the stream has ended, which it does if the deadline passes.
  bool Exchange(const v1::AskRequest& request, v1::AskResponse& response,
                std::chrono::steady_clock::time_point deadline) {
    stream_->Write(request, this);
    stream_->Read(&response, this);
    const bool first = Await(deadline);
    return Await(deadline) && first;
  }

  // Ends the stream if it is open, and returns its status.
  const grpc::Status& Close() {
    if (std::exchange(closed_, true)) return status_;
    context_->TryCancel();
    stream_->Finish(&status_, this);
    Await(std::chrono::steady_clock::time_point::max());
    return status_;
  }

 private:
  bool Await(std::chrono::steady_clock::time_point deadline) {
    void* tag = nullptr;
    bool ok = false;
    if (queue_.AsyncNext(&tag, &ok, ForGrpc(deadline)) == grpc::CompletionQueue::GOT_EVENT)
      return ok;
    context_->TryCancel();
    queue_.Next(&tag, &ok);
    return false;
  }

  grpc::CompletionQueue queue_;
  const std::unique_ptr<grpc::ClientContext> context_;
  std::unique_ptr<grpc::ClientAsyncReaderWriter<v1::AskRequest, v1::AskResponse>> stream_;
  bool closed_ = false;
  grpc::Status status_;
};

}  // namespace twohop
