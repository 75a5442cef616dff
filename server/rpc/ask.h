#pragma once

#include <optional>
#include <vector>

#include "server/rpc/methods.h"

namespace twohop {

// Answers the requests of Ask. Each field of AskQuery is served by the unary method that takes its
// type, so a new query needs no code here. Thread-safe.
class AskTable {
 public:
  static constexpr const char* kMethod = "Ask";

  AskTable();

  // Serves a serialised AskRequest as one call, and then sets `response`. A query that fails has
  // its status in there. This fails only if the request as a whole does.
  absl::Status Answer(Backend& backend, std::string_view authorization,
                      const CancelCheck& cancelled, const RawRequest& request,
                      grpc::ByteBuffer& response) const;

 private:
  class Batch;

  // Returns null unless AskQuery has a field of this number.
  const UnaryMethod* MethodOf(uint32_t field) const;

  std::vector<std::optional<UnaryMethod>> by_field_number_;
};

}  // namespace twohop
