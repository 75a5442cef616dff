#pragma once

#include <functional>
#include <thread>
#include <vector>

#include <grpcpp/alarm.h>
#include <grpcpp/completion_queue.h>

#include "common/mutex.h"

namespace twohop {

// A thread that runs the events of a completion queue, one at a time.
class EventLoop {
 public:
  using Event = std::function<void(bool ok)>;

  // `queue` must outlive the loop.
  explicit EventLoop(grpc::ServerCompletionQueue& queue)
      : queue_(&queue), thread_([this] { Run(); }) {}
  // Shuts the queue down and drains it. After this starts, nothing may use the queue or Post.
  ~EventLoop();

  grpc::ServerCompletionQueue& queue() const { return *queue_; }

  // Every operation on the queue must have a tag from here. The loop runs the event and frees it.
  static void* Tag(Event event) { return new Event(std::move(event)); }

  // Runs `work` on the loop's thread, after all work that was posted earlier. Thread-safe.
  void Post(std::function<void()> work);

 private:
  void Run();
  void RunPosted();

  grpc::ServerCompletionQueue* queue_;
  Mutex mutex_;
  std::vector<std::function<void()>> posted_ ABSL_GUARDED_BY(mutex_);
  grpc::Alarm wakeup_ ABSL_GUARDED_BY(mutex_);  // Set while work is posted. Its tag is `this`.
  std::thread thread_;
};

}  // namespace twohop
