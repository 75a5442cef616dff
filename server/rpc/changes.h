// What the handlers of the unary methods that change the graph share.

#pragma once

#include <absl/cleanup/cleanup.h>

#include "common/status.h"
#include "server/rpc/messages.h"
#include "server/rpc/methods.h"

namespace twohop {

// A later client may have added a field that narrows the change.
inline absl::Status CheckFieldsAreKnown(const google::protobuf::Message& request) {
  if (request.GetReflection()->GetUnknownFields(request).empty()) return absl::OkStatus();
  return absl::InvalidArgumentError("this daemon does not know a field of the request");
}

absl::Status ApplyBatch(const Call& call, WritePath::GetRequest request, auto& response) {
  TWOHOP_ASSIGN(const Acknowledgement done, call.changes->Apply(request, call.cancelled));
  Fill(done, response);
  return absl::OkStatus();
}

// The log holds only IngestRequests, so any other request is rewritten as one.
template <typename Request>
absl::Status ApplyRewritten(const Call& call, const RawRequest& raw,
                            absl::StatusOr<v1::IngestRequest> (*rewrite)(const Request&),
                            auto& response) {
  const auto get = [&]() -> absl::StatusOr<std::string> {
    // The messages are freed before the batch is admitted, which reserves what it needs itself.
    const absl::Cleanup release = [&] { call.memory.Release(); };
    Request request;
    TWOHOP_TRY(raw.Parse(request, call.backend.ListCheckFor(Permission::kWrite), call.memory,
                         /*copies=*/4));
    TWOHOP_TRY(CheckFieldsAreKnown(request));
    TWOHOP_ASSIGN(const v1::IngestRequest ingest, rewrite(request));
    return ingest.SerializeAsString();
  };
  return ApplyBatch(call, get, response);
}

}  // namespace twohop
