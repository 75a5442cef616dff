#pragma once

#include <functional>
#include <thread>

#include "server/rpc/event_loop.h"
#include "server/write/work_queue.h"

namespace twohop {

// A thread for work that must run one piece at a time and may wait, which an EventLoop's may not.
class SerialThread {
 public:
  // Finishes what is posted.
  ~SerialThread() { posted_.Close(); }

  // Runs `work` on the thread, after all work that was posted earlier. Thread-safe.
  void Post(std::function<void()> work) { posted_.Push(std::move(work)).IgnoreError(); }
  // Returns a tag for one operation on an EventLoop's queue, whose end posts `step`.
  void* Tag(std::function<void(bool ok)> step) {
    return (new Relay(*this, std::move(step)))->Tag();
  }

 private:
  class Relay final : public EventLoop::Event {
   public:
    Relay(SerialThread& thread, std::function<void(bool)> step)
        : thread_(&thread), step_(std::move(step)) {}

   private:
    void Run(bool ok) override {
      thread_->Post([step = std::move(step_), ok] { step(ok); });
      delete this;
    }

    SerialThread* thread_;
    std::function<void(bool)> step_;
  };

  WorkQueue<std::function<void()>> posted_;
  std::jthread thread_{[this] {
    while (auto all = posted_.TakeAll(std::chrono::hours(1))) {
      for (std::function<void()>& work : *all) std::exchange(work, nullptr)();
    }
  }};
};

}  // namespace twohop
