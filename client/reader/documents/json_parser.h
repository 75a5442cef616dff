#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include <absl/functional/function_ref.h>

#include "client/reader/records/record.h"

namespace twohop {

// Receives the parts of JSON values, in order. `key` is empty in an array and at the top. A failure
// stops the parser, which returns it unchanged.
class JsonHandler {
 public:
  virtual ~JsonHandler() = default;
  virtual absl::Status Scalar(std::string_view key, std::string_view text,
                              RecordField::Kind kind) = 0;
  virtual absl::Status Open(std::string_view key, bool is_array, uint64_t line) = 0;
  virtual absl::Status Close() = 0;
};

// Streams the JSON values in the bytes that `next` gives, until it gives none. It accepts NaN and
// Infinity as null, as Python writes them, and a comma after the last member. It bounds the nesting
// and the size of a string. Its own errors start with `name` and the line.
absl::Status ParseJson(std::string_view name, absl::FunctionRef<std::string_view()> next,
                       JsonHandler& handler);

}  // namespace twohop
