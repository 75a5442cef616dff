// The table of unary methods. A handler sees only its request, its response and a Call.
// Backend::Serve checks access and records the metrics for all of them, over gRPC and over HTTP.
//
// To add a query, write its handler in queries.cc, and name it at the end of that file. Give it a
// field in AskQuery and in AskAnswer too.

#pragma once

#include <functional>
#include <memory>
#include <type_traits>
#include <vector>

#include <google/protobuf/message.h>

#include "common/busy.h"
#include "server/rpc/backend.h"
#include "server/rpc/raw_request.h"

namespace twohop {

// Protobuf can write no longer message.
inline absl::Status CheckResponseSize(uint64_t bytes) {
  if (bytes <= INT32_MAX) return absl::OkStatus();
  return absl::ResourceExhaustedError("the response would pass 2 GiB; ask for less in one call");
}

struct UnaryMethod {
  using Message = google::protobuf::Message;

  // The request is a message, or a RawRequest if the handler parses it.
  template <typename Request, typename Response>
  UnaryMethod(const char* method_name, Permission permission,
              absl::Status (*handler)(const Call&, const Request&, Response&))
      : name(method_name),
        needed(permission),
        response_prototype(&Response::default_instance()),
        handle([handler](const UnaryMethod& method, const Call& call, const RawRequest& raw,
                         Message& response) {
          if constexpr (std::is_same_v<Request, RawRequest>) {
            return handler(call, raw, static_cast<Response&>(response));
          } else {
            Request request;
            TWOHOP_TRY(raw.Parse(request, call.backend.ListCheckFor(method.needed), call.memory));
            absl::Status status = handler(call, request, static_cast<Response&>(response));
            // A query that met others halfway can simply run again, with the memory to itself.
            if (!IsBusy(status) || method.needed != Permission::kRead || method.is_for_peers)
              return status;
            Response().Swap(&static_cast<Response&>(response));
            TWOHOP_TRY(call.memory.StartAgainAlone());
            return handler(call, request, static_cast<Response&>(response));
          }
        }) {}

  // Runs the handler, and reserves the memory that serialising its response will take. A change has
  // been made by then, so its handler reserves that beforehand.
  absl::StatusOr<std::unique_ptr<Message>> Answer(const Call& call, const RawRequest& raw) const {
    std::unique_ptr<Message> response(response_prototype->New());
    TWOHOP_TRY(handle(*this, call, raw, *response));
    const size_t bytes = response->ByteSizeLong();
    TWOHOP_TRY(CheckResponseSize(bytes));
    if (needed == Permission::kRead) TWOHOP_TRY(call.memory.Reserve(bytes));
    return response;
  }

  const char* name;  // As in the .proto file. It is also the `method` label of the metrics.
  Permission needed;
  const Message* response_prototype;  // The message passed to `handle` must come from its New().
  std::function<absl::Status(const UnaryMethod&, const Call&, const RawRequest&, Message&)> handle;
  // A peer's call is part of one that has its turn already, so it must not wait in any line.
  bool is_for_peers = false;
};

inline constexpr const char* kGraphService = "twohop.v1.GraphService";

std::vector<UnaryMethod> QueryMethods();
std::vector<UnaryMethod> SimilarMethods();
std::vector<UnaryMethod> RecommendMethods();
std::vector<UnaryMethod> MemberMethods();
std::vector<UnaryMethod> EvidenceMethods();
std::vector<UnaryMethod> TagMethods();
std::vector<UnaryMethod> ManagementMethods();
UnaryMethod EnrichMethod();

// All the unary methods of kGraphService.
inline std::vector<UnaryMethod> GraphMethods() {
  std::vector<UnaryMethod> all;
  for (const auto& some : {QueryMethods(), SimilarMethods(), RecommendMethods(), MemberMethods(),
                           EvidenceMethods(), TagMethods(), ManagementMethods()})
    all.insert(all.end(), some.begin(), some.end());
  return all;
}

// Computes the ranking for Top or Watch. One that needs a search first waits for any other such.
absl::StatusOr<Ranking> RankFor(const Call& call, size_t h, const QueryOptions& options,
                                bool full = false);

}  // namespace twohop
