// The table of unary methods. A handler sees only its request, its response and a Call, so it does
// not depend on the transport. Backend::Serve checks access and records the metrics for all of
// them.
//
// To add a query, write its handler in queries.cc, or in lists.cc if it returns a list of vertices,
// and name it at the end of that file.

#pragma once

#include <functional>
#include <vector>

#include <google/protobuf/message.h>

#include "server/rpc/backend.h"

namespace twohop {

struct UnaryMethod {
  using Message = google::protobuf::Message;

  template <typename Request, typename Response>
  UnaryMethod(const char* method_name, Permission permission,
              absl::Status (*handler)(const Call&, const Request&, Response&))
      : name(method_name),
        needed(permission),
        request_prototype(&Request::default_instance()),
        response_prototype(&Response::default_instance()),
        handle([handler](const Call& call, const Message& request, Message& response) {
          return handler(call, static_cast<const Request&>(request),
                         static_cast<Response&>(response));
        }) {}

  const char* name;  // As in the .proto file. It is also the `method` label of the metrics.
  Permission needed;
  // The messages passed to `handle` must come from these prototypes' New().
  const Message* request_prototype;
  const Message* response_prototype;
  std::function<absl::Status(const Call&, const Message& request, Message& response)> handle;
};

// Together, these are the unary methods of twohop.v1.GraphService.
std::vector<UnaryMethod> QueryMethods();
std::vector<UnaryMethod> ListMethods();
std::vector<UnaryMethod> ManagementMethods();

// Computes the ranking for Top or Watch. One that needs a search first waits for any other such.
absl::StatusOr<Ranking> RankFor(const Call& call, size_t h, const QueryOptions& options,
                                bool full = false);

}  // namespace twohop
