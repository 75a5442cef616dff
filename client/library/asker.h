#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <functional>
#include <memory>
#include <optional>

#include <absl/functional/function_ref.h>

#include "client/library/ask_stream.h"
#include "common/mutex.h"
#include "twohop/v1/graph_service.grpc.pb.h"

namespace twohop {

// Sends small queries to one daemon over a stream of Ask, which costs far less than a call for
// each. While one request is on its way, the queries of other threads gather in the next. It has no
// thread of its own: one of a request's callers sends it. Thread-safe.
//
// It is only a shortcut. Whatever is large, slow or goes wrong on the stream is left to a unary
// call, so a long query holds up those beside it for about a millisecond.
class Asker {
 public:
  using Message = google::protobuf::Message;
  using Clock = std::chrono::steady_clock;
  using NewContext = std::function<std::unique_ptr<grpc::ClientContext>()>;

  // `stub` outlives the asker.
  Asker(v1::GraphService::Stub& stub, NewContext new_context)
      : stub_(&stub), new_context_(std::move(new_context)) {}

  // Returns the query's status, or nothing if the caller should make the unary call.
  std::optional<grpc::Status> Ask(const Message& request, Message& response,
                                  Clock::time_point deadline);
  // The stream is opened only after this. So a lone call, and one to a daemon that cannot be
  // reached, waste no time on it.
  void OnUnaryCallAnswered() { answered_ = true; }

 private:
  // One request, which its callers share. Once it is done, each touches only its own answer.
  struct Batch {
    v1::AskRequest request;
    v1::AskResponse response;             // It is empty if the stream has failed.
    std::optional<grpc::Status> failure;  // Set if unary calls would fail in the same way.
    std::atomic<int> queries = 0;
    std::atomic<bool> done = false;
    std::condition_variable changed;
  };

  // Adds the query to the next batch. Returns that, and the query's place in it.
  std::pair<std::shared_ptr<Batch>, int> Join(v1::AskQuery query);
  // Waits until the batch is done, and sends it if nobody else does. Returns false if the deadline
  // passes first.
  bool Await(Batch& batch, Clock::time_point deadline);
  void Send(Batch& batch, Clock::time_point deadline);
  void Exchange(Batch& batch, Clock::time_point deadline);
  void SpinIfCrowded(Clock::duration longest, absl::FunctionRef<bool()> is_over);

  v1::GraphService::Stub* stub_;
  const NewContext new_context_;
  std::atomic<bool> answered_ = false;
  std::atomic<Clock::time_point> rest_until_{};
  std::atomic<Clock::time_point> no_spinning_until_{};
  std::atomic<int> callers_ = 0;  // Those that were asking when the last batch was done.
  Mutex mutex_;
  std::shared_ptr<Batch> next_ ABSL_GUARDED_BY(mutex_);
  std::atomic<bool> sending_ = false;  // This is written only under mutex_.
  std::unique_ptr<AskStream> stream_;  // Only the caller that sends uses this. It may be null.
};

}  // namespace twohop
