#pragma once

#include <atomic>
#include <condition_variable>
#include <memory>

#include <grpcpp/completion_queue.h>

#include "common/mutex.h"

namespace twohop {

// Runs the events of a completion queue. One thread at a time, the leader, takes them and runs each
// itself, so a cheap call never waits for another thread to wake. An event that is going to wait,
// or to work for long, calls StepAside. It then keeps its thread, and another thread leads.
class EventLoop {
 public:
  // What happens when an operation completes. Every tag on the queue must come from Tag.
  class Event {
   public:
    // ThreadSanitizer cannot see gRPC's locks, so the flag shows it that Run comes after this.
    void* Tag() {
      tagged_.store(true, std::memory_order_release);
      return this;
    }

   protected:
    ~Event() = default;

   private:
    friend class EventLoop;

    virtual void Run(bool ok) = 0;

    std::atomic<bool> tagged_ = false;
  };

  explicit EventLoop(std::unique_ptr<grpc::ServerCompletionQueue> queue);
  // Shuts the queue down and drains it. No operation may start once this has.
  ~EventLoop();

  grpc::ServerCompletionQueue* queue() const { return queue_.get(); }

  // Does nothing unless this thread leads a loop.
  static void StepAside();

 private:
  // Wakes or starts a thread to lead. Returns false if the system has none to give.
  bool CallForLeader();
  void Serve();
  // Returns false once the queue is drained, and true if this thread has stepped aside.
  bool Lead();

  const std::unique_ptr<grpc::ServerCompletionQueue> queue_;
  Mutex mutex_;
  std::condition_variable wanted_;
  std::condition_variable thread_ended_;
  bool needs_leader_ ABSL_GUARDED_BY(mutex_) = false;
  bool drained_ ABSL_GUARDED_BY(mutex_) = false;
  int threads_ ABSL_GUARDED_BY(mutex_) = 0;
  int idle_threads_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace twohop
