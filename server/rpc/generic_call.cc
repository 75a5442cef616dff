#include "server/rpc/generic_call.h"

namespace twohop {

// The next call is asked for only once the last has begun to read. That read then usually ends
// before the next call comes, so few requests of unknown size are pending at a time.
Coroutine GenericCall::AcceptAll(grpc::AsyncGenericService* service, EventLoop* loop,
                                 std::shared_ptr<const Serve> serve) {
  for (;;) {
    const auto call = std::make_shared<GenericCall>(*loop, serve);
    call->end_.call = call;
    call->context_.AsyncNotifyWhenDone(call->end_.Tag());
    const bool accepted = co_await call->Accept(*service);
    if (!accepted) {
      call->end_.call.reset();  // A call that has not begun has no end.
      co_return;
    }
    (*serve)(call);
  }
}

CancelCheck GenericCall::CancelledOrAside() const {
  return [this] {
    EventLoop::StepAside();
    return cancelled();
  };
}

GenericCall::Operation GenericCall::Accept(grpc::AsyncGenericService& service) {
  return Await([this, &service](void* tag) {
    service.RequestCall(&context_, &stream_, queue_, queue_, tag);
  });
}

GenericCall::Operation GenericCall::Read(grpc::ByteBuffer& message) {
  return Await([this, &message](void* tag) { stream_.Read(&message, tag); });
}

GenericCall::Operation GenericCall::Write(const grpc::ByteBuffer& message) {
  return Await([this, &message](void* tag) { stream_.Write(message, tag); });
}

GenericCall::Operation GenericCall::Finish(const absl::Status& status,
                                           const grpc::ByteBuffer* last) {
  if (status.ok() && last != nullptr)
    return Await([this, last](void* tag) { stream_.WriteAndFinish(*last, {}, {}, tag); });
  return Await([this, &status](void* tag) { stream_.Finish(ToGrpc(status), tag); });
}

GenericCall::Operation GenericCall::Sleep(std::chrono::milliseconds pause) {
  return Await([this, pause](void* tag) {
    const auto end = pause.count() > 0 ? std::chrono::system_clock::now() + pause
                                       : std::chrono::system_clock::time_point();
    alarm_.emplace().Set(queue_, end, tag);
  });
}

GenericCall::Operation GenericCall::Await(std::function<void(void* tag)> start) {
  start_ = std::move(start);
  return {{}, this};
}

void GenericCall::Operation::await_suspend(std::coroutine_handle<> waiter) const {
  const MutexLock lock(call->mutex_);
  call->waiter_ = waiter;
  call->start_(call->Tag());
}

void GenericCall::Run(bool ok) {
  MutexLock lock(mutex_);
  const std::coroutine_handle<> waiter = waiter_;
  lock.Unlock();
  ok_ = ok;
  waiter.resume();
}

void GenericCall::End::Run(bool /*ok*/) {
  has_come = true;
  const std::shared_ptr<GenericCall> last = std::move(call);
}

}  // namespace twohop
