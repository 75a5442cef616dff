#include "server/rpc/event_loop.h"

#include <system_error>
#include <thread>
#include <utility>

#include <absl/base/dynamic_annotations.h>

namespace twohop {
namespace {

thread_local EventLoop* led_loop = nullptr;

}  // namespace

EventLoop::EventLoop(std::unique_ptr<grpc::ServerCompletionQueue> queue)
    : queue_(std::move(queue)), needs_leader_(true), threads_(1) {
  std::thread(&EventLoop::Serve, this).detach();
}

EventLoop::~EventLoop() {
  queue_->Shutdown();
  MutexLock lock(mutex_);
  while (threads_ > 0) lock.Wait(thread_ended_);
}

void EventLoop::StepAside() {
  if (led_loop != nullptr && led_loop->CallForLeader()) led_loop = nullptr;
}

bool EventLoop::CallForLeader() {
  MutexLock lock(mutex_);
  if (idle_threads_ == 0) {
    try {
      std::thread(&EventLoop::Serve, this).detach();
    } catch (const std::system_error&) {
      return false;
    }
    ++threads_;
  }
  needs_leader_ = true;
  lock.Unlock();
  wanted_.notify_one();
  return true;
}

void EventLoop::Serve() {
  // A thread's stack stays resident, so only a few are kept after a crowd.
  constexpr int kMostIdleThreads = 32;
  MutexLock lock(mutex_);
  while (!drained_ && (needs_leader_ || idle_threads_ < kMostIdleThreads)) {
    if (std::exchange(needs_leader_, false)) {
      lock.Unlock();
      const bool stepped_aside = Lead();
      lock.Lock();
      drained_ = drained_ || !stepped_aside;
    } else {
      ++idle_threads_;
      lock.Wait(wanted_);
      --idle_threads_;
    }
  }
  if (drained_) wanted_.notify_all();
  --threads_;
  thread_ended_.notify_one();
}

bool EventLoop::Lead() {
  for (led_loop = this; led_loop == this;) {
    void* tag = nullptr;
    bool ok = false;
    // This completes an operation that another thread may have started, in gRPC's inline code and
    // under locks that ThreadSanitizer cannot see.
    ABSL_ANNOTATE_IGNORE_READS_AND_WRITES_BEGIN();
    const bool open = queue_->Next(&tag, &ok);
    ABSL_ANNOTATE_IGNORE_READS_AND_WRITES_END();
    if (!open) return false;
    auto* const event = static_cast<Event*>(tag);
    if (event->tagged_.load(std::memory_order_acquire)) event->Run(ok);
  }
  return true;
}

}  // namespace twohop
