#include "server/rpc/health.h"

#include <absl/cleanup/cleanup.h>
#include <google/protobuf/wrappers.pb.h>

#include "server/rpc/methods.h"

namespace twohop {
namespace {

// Debian ships no stubs for grpc.health.v1. The two wrappers here have its messages' wire form.
absl::StatusOr<std::string> ServiceNamedIn(grpc::ByteBuffer& request) {
  constexpr size_t kMostBytes = 256;
  const absl::Cleanup free_request = [&] { request.Clear(); };
  if (request.Length() > kMostBytes) return absl::InvalidArgumentError("the name is too long");
  TWOHOP_ASSIGN(const std::string bytes, RawRequest(request).TakeBytes());
  google::protobuf::StringValue service;
  if (!service.ParseFromString(bytes)) return UnparsableRequest();
  return service.value();
}

grpc::ByteBuffer HealthResponse(int state) {
  google::protobuf::Int32Value response;
  response.set_value(state);
  return BufferOf(response);
}

}  // namespace

HealthService::State HealthService::StateOf(std::string_view service) const {
  if (!service.empty() && service != kGraphService) return kServiceUnknown;
  const bool serving = service.empty() ? reads_and_writes_ : reads_;
  return serving ? kServing : kNotServing;
}

Coroutine HealthService::Serve(std::shared_ptr<GenericCall> call) const {
  constexpr std::chrono::milliseconds kWatchInterval(100);
  grpc::ByteBuffer message;
  co_await call->Read(message);
  const absl::StatusOr<std::string> service = ServiceNamedIn(message);
  absl::Status status = service.status();
  if (status.ok() && call->context().method() == kCheckPath) {
    const State state = StateOf(*service);
    if (state == kServiceUnknown) status = absl::NotFoundError("the daemon has no such service");
    message = HealthResponse(state);
  } else if (status.ok()) {
    for (std::optional<State> sent; !call->cancelled();) {
      if (const State state = StateOf(*service); std::exchange(sent, state) != state) {
        message = HealthResponse(state);
        co_await call->Write(message);
      }
      co_await call->Sleep(kWatchInterval);
    }
    status = absl::CancelledError("the watch has ended");
  }
  co_await call->Finish(status, &message);
}

}  // namespace twohop
