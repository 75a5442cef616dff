#pragma once

#include <coroutine>
#include <functional>
#include <memory>
#include <optional>

#include <grpcpp/alarm.h>
#include <grpcpp/generic/async_generic_service.h>

#include "server/rpc/event_loop.h"
#include "server/rpc/messages.h"

namespace twohop {

// What a coroutine returns if it starts at once, and frees itself at its end.
struct Coroutine {
  // NOLINTBEGIN(readability-*): the language chooses these names, and calls them on an object.
  struct promise_type {
    Coroutine get_return_object() { return {}; }
    std::suspend_never initial_suspend() { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() { std::terminate(); }
  };
  // NOLINTEND(readability-*)
};

// One gRPC call of any method, as a stream of bytes each way. A coroutine awaits its operations one
// at a time, and ends with one that finishes the call. Each gives false if the call has ended
// first, and the coroutine goes on in the thread that then leads the loop.
class GenericCall final : EventLoop::Event {
 public:
  struct [[nodiscard]] Operation : std::suspend_always {
    // NOLINTBEGIN(readability-identifier-naming): the language chooses these names.
    void await_suspend(std::coroutine_handle<> waiter) const;
    bool await_resume() const { return call->ok_; }
    // NOLINTEND(readability-identifier-naming)

    GenericCall* call;
  };
  // Starts the coroutine for a call. No other call is accepted until that has awaited something.
  using Serve = std::function<void(std::shared_ptr<GenericCall>)>;

  // Accepts calls until the server shuts down. Each keeps `serve` alive until it is destroyed.
  static Coroutine AcceptAll(grpc::AsyncGenericService* service, EventLoop* loop,
                             std::shared_ptr<const Serve> serve);

  GenericCall(EventLoop& loop, std::shared_ptr<const Serve> serve)
      : serve_(std::move(serve)), queue_(loop.queue()) {}

  grpc::GenericServerContext& context() { return context_; }
  std::string_view authorization() const { return AuthorizationIn(context_.client_metadata()); }
  // Whether the client has cancelled the call, or its deadline has passed. Thread-safe.
  bool cancelled() const { return end_.has_come; }
  // The same for work and waits to poll, which they do only if they are long. So it also steps
  // aside.
  CancelCheck CancelledOrAside() const;

  // gRPC takes in no message until it is asked to read one.
  Operation Read(grpc::ByteBuffer& message);
  Operation Write(const grpc::ByteBuffer& message);
  // If `status` is OK, this first writes `last` unless that is null.
  Operation Finish(const absl::Status& status, const grpc::ByteBuffer* last = nullptr);
  // With no pause, this lets the events that are ready run first.
  Operation Sleep(std::chrono::milliseconds pause);

 private:
  // gRPC reports the end of a call apart from its operations, so this keeps the call until then.
  struct End final : EventLoop::Event {
    std::atomic<bool> has_come = false;
    std::shared_ptr<GenericCall> call;

   private:
    void Run(bool ok) override;
  };

  void Run(bool ok) override;
  Operation Accept(grpc::AsyncGenericService& service);
  Operation Await(std::function<void(void* tag)> start);

  const std::shared_ptr<const Serve> serve_;
  grpc::ServerCompletionQueue* queue_;
  grpc::GenericServerContext context_;
  grpc::GenericServerAsyncReaderWriter stream_{&context_};
  std::optional<grpc::Alarm> alarm_;
  End end_;
  std::function<void(void* tag)> start_;
  // It is held while an operation starts, since another thread may see that complete meanwhile.
  Mutex mutex_;
  std::coroutine_handle<> waiter_ ABSL_GUARDED_BY(mutex_);
  bool ok_ = false;
};

}  // namespace twohop
