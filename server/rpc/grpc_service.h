#pragma once

#include <atomic>
#include <string>
#include <unordered_map>
#include <vector>

#include "server/rpc/ask.h"
#include "server/rpc/generic_call.h"
#include "server/rpc/health.h"
#include "server/rpc/methods.h"

namespace twohop {

// Serves the tables of unary methods, Ask, EnrichStream and health over gRPC, so a new method needs
// no code here. A read runs in the thread that leads the EventLoop, unless it is likely to be slow
// or turns out to be. Thread-safe.
class GrpcService {
 public:
  // `backend` outlives the service.
  GrpcService(Backend& backend, const std::vector<UnaryMethod>& peer_methods);

  // Starts the coroutine for the call's method.
  void Serve(std::shared_ptr<GenericCall> call);

  HealthService& health() { return health_; }

 private:
  using Clock = std::chrono::steady_clock;

  struct Route {
    UnaryMethod method;
    std::atomic<bool> was_slow = false;  // Its last call with a small request was.
  };

  Coroutine ServeUnary(std::shared_ptr<GenericCall> call, Route* route);
  // Answers each request of a stream in turn, by a unary method or, given none, as one of Ask.
  Coroutine ServeInTurn(std::shared_ptr<GenericCall> call, Route* route);
  absl::Status AnswerUnary(const GenericCall& call, Route& route, const RawRequest& request,
                           Clock::time_point accepted, grpc::ByteBuffer& response);
  // Whether to step aside before a request is answered, whatever its method.
  bool IsLikelySlow(const RawRequest& request) const;

  Backend* backend_;
  std::unordered_map<std::string, Route> routes_;  // By path.
  const AskTable ask_;
  HealthService health_;
  std::atomic<int> unary_calls_ = 0;
  std::atomic<Clock::time_point> last_answered_{};
};

}  // namespace twohop
