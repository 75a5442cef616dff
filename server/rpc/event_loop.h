#pragma once

#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include <grpcpp/alarm.h>
#include <grpcpp/completion_queue.h>

namespace twohop {

// A thread that runs the events of a completion queue, one at a time.
class EventLoop {
 public:
  using Event = std::function<void(bool ok)>;

  // `queue` outlives the loop.
  explicit EventLoop(grpc::CompletionQueue& queue) : queue_(&queue), thread_([this] { Run(); }) {}
  // Shuts the queue down and drains it. Nothing may start an operation or post any more.
  ~EventLoop();

  // Every operation on the queue takes one of these as its tag.
  static void* Tag(Event event) { return new Event(std::move(event)); }

  // Has the loop run `work`, after all that was posted before. Thread-safe.
  void Post(std::function<void()> work);

 private:
  void Run();
  void RunPosted();

  grpc::CompletionQueue* queue_;
  std::mutex mutex_;
  std::vector<std::function<void()>> posted_;
  grpc::Alarm doorbell_;  // Set while anything is posted. Its tag is `this`.
  std::thread thread_;
};

}  // namespace twohop
