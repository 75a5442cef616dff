#include "server/rpc/grpc_service.h"

#include <fmt/core.h>

namespace twohop {
namespace {

// Stepping aside takes about a tenth of this, and lets the next call use another core.
constexpr std::chrono::microseconds kSlowCall(100);
// A call that comes this soon after the last was waiting already, and others may be too.
constexpr std::chrono::microseconds kBackToBack(60);
// As kSlowCall, for a request of Ask, whose many queries may each be cheap.
constexpr std::chrono::microseconds kSlowAsk(500);
constexpr uint64_t kSmallRequestBytes = 4096;
// Each may hold a thread while it waits.
constexpr int kMostUnaryCalls = 768;

bool DoNotWait() { return true; }

Coroutine RefuseCall(std::shared_ptr<GenericCall> call, absl::Status status) {
  co_await call->Finish(status);
}

}  // namespace

GrpcService::GrpcService(Backend& backend, const std::vector<UnaryMethod>& peer_methods)
    : backend_(&backend) {
  for (const UnaryMethod& method : GraphMethods())
    routes_.try_emplace(fmt::format("/{}/{}", kGraphService, method.name), method);
  for (const UnaryMethod& method : peer_methods)
    routes_.try_emplace(fmt::format("/twohop.v1.PeerService/{}", method.name), method);
}

void GrpcService::Serve(std::shared_ptr<GenericCall> call) {
  const std::string& path = call->context().method();
  if (const auto route = routes_.find(path); route != routes_.end()) {
    ServeUnary(std::move(call), &route->second);
  } else if (path == "/twohop.v1.GraphService/Ask") {
    ServeInTurn(std::move(call), nullptr);
  } else if (path == "/twohop.v1.GraphService/EnrichStream") {
    ServeInTurn(std::move(call), &routes_.at("/twohop.v1.GraphService/Enrich"));
  } else if (path == HealthService::kCheckPath || path == HealthService::kWatchPath) {
    health_.Serve(std::move(call));
  } else {
    RefuseCall(std::move(call), absl::UnimplementedError("the daemon has no such method"));
  }
}

// A query of a split graph waits for the other partitions, which may be waiting for this one.
bool GrpcService::IsLikelySlow(const RawRequest& request) const {
  return request.size() > kSmallRequestBytes || !backend_->options.peers.empty();
}

Coroutine GrpcService::ServeUnary(std::shared_ptr<GenericCall> call, Route* route) {
  const Clock::time_point start = Clock::now();
  const UnaryMethod& method = route->method;
  const uint64_t guess = backend_->options.limits.max_message_bytes;
  absl::Status status = backend_->CheckAccess(call->authorization(), method.needed).status();
  if (++unary_calls_ > kMostUnaryCalls) status.Update(BusyError("it has too many open calls"));

  absl::StatusOr<WaitingLine::Place> place = nullptr;
  if (status.ok() && !method.is_for_peers) place = backend_->intake.Join(guess, DoNotWait);
  if (!place.ok()) {
    co_await call->Sleep({});
    const CallMemory counted(backend_->memory, DoNotWait);
    place = backend_->intake.Join(guess, call->CancelledOrAside());
    status = place.status();
  }
  grpc::ByteBuffer message;
  if (status.ok()) {
    // If the client has gone or has sent too much, gRPC has failed the call already.
    const bool came = co_await call->Read(message);
    if (!came) status = absl::CancelledError("no request came");
  }
  if (status.ok()) {
    status = AnswerUnary(*call, *route, RawRequest(message, *std::move(place)), start, message);
  } else {
    backend_->metrics.OnCall(method.name, status.code(), Clock::now() - start);
  }
  place = nullptr;
  if (!status.ok()) message.Clear();
  --unary_calls_;
  co_await call->Finish(status, &message);
}

absl::Status GrpcService::AnswerUnary(const GenericCall& call, Route& route,
                                      const RawRequest& request, Clock::time_point accepted,
                                      grpc::ByteBuffer& response) {
  const UnaryMethod& method = route.method;
  const bool is_known_slow =
      method.needed != Permission::kRead || method.is_for_peers || IsLikelySlow(request);
  const Clock::time_point start = Clock::now();
  const bool others_wait = unary_calls_ > 1 || start < last_answered_.load() + kBackToBack;
  if (is_known_slow || (route.was_slow && others_wait)) EventLoop::StepAside();
  const auto answer = [&](const Call& admitted) {
    if (!method.is_for_peers) TWOHOP_TRY(admitted.AwaitTurnFor(request));
    TWOHOP_ASSIGN(const auto message, method.Answer(admitted, request));
    response = BufferOf(*message);
    return absl::OkStatus();
  };
  absl::Status status = backend_->Serve(method.name, method.needed, call.authorization(),
                                        call.CancelledOrAside(), answer, accepted);
  const Clock::time_point end = Clock::now();
  if (!is_known_slow) route.was_slow = end - start > kSlowCall;
  last_answered_ = end;
  return status;
}

Coroutine GrpcService::ServeInTurn(std::shared_ptr<GenericCall> call, Route* route) {
  const Permission needed = route != nullptr ? route->method.needed : Permission::kRead;
  const char* name = route != nullptr ? route->method.name : AskTable::kMethod;
  absl::Status status = backend_->CheckAccess(call->authorization(), needed).status();
  if (status.ok()) status = backend_->askers.Acquire(call->context());
  if (!status.ok()) backend_->metrics.OnCall(name, status.code(), {});

  // A stream is mostly idle, so it takes a place in line only if its next request may be large.
  uint64_t guess = backend_->options.limits.max_message_bytes;
  grpc::ByteBuffer message;
  for (bool was_slow = false; status.ok();) {
    absl::StatusOr<WaitingLine::Place> place = nullptr;
    if (guess > kSmallRequestBytes) {
      co_await call->Sleep({});
      place = backend_->intake.Join(guess, call->CancelledOrAside());
    }
    status = place.status();
    if (!status.ok()) break;
    // The client is done or gone, or sent too much. In the last two cases gRPC has failed the call.
    const bool came = co_await call->Read(message);
    if (!came) break;
    backend_->askers.NoteActivity(call->context());
    guess = message.Length();
    if (*place == nullptr && guess > kSmallRequestBytes)
      place = backend_->intake.Join(guess, DoNotWait);
    if (!place.ok()) {
      status = BusyError("its buffers for requests are full (--max-memory)");
      break;
    }

    const RawRequest request(message, *std::move(place));
    if (was_slow || IsLikelySlow(request)) EventLoop::StepAside();
    const Clock::time_point start = Clock::now();
    status = route != nullptr ? AnswerUnary(*call, *route, request, start, message)
                              : ask_.Answer(*backend_, call->authorization(),
                                            call->CancelledOrAside(), request, message);
    was_slow = Clock::now() - start > kSlowAsk;
    if (status.ok()) co_await call->Write(message);
    message.Clear();
  }
  message.Clear();
  backend_->askers.Release(call->context());
  co_await call->Finish(status);
}

}  // namespace twohop
