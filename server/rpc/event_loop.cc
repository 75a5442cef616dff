#include "server/rpc/event_loop.h"

#include <memory>
#include <utility>

namespace twohop {

EventLoop::~EventLoop() {
  queue_->Shutdown();
  thread_.join();
}

void EventLoop::Post(std::function<void()> work) {
  const MutexLock lock(mutex_);
  if (posted_.empty()) wakeup_.Set(queue_, gpr_inf_past(GPR_CLOCK_MONOTONIC), this);
  posted_.push_back(std::move(work));
}

void EventLoop::Run() {
  void* tag = nullptr;
  bool ok = false;
  while (queue_->Next(&tag, &ok)) {
    if (tag == this) {
      RunPosted();
    } else {
      const std::unique_ptr<Event> event(static_cast<Event*>(tag));
      (*event)(ok);
    }
  }
}

void EventLoop::RunPosted() {
  MutexLock lock(mutex_);
  const auto batch = std::exchange(posted_, {});
  lock.Unlock();
  for (const auto& work : batch) work();
}

}  // namespace twohop
