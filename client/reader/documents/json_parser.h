// JSON is read by RapidJSON. It takes NaN and Infinity as null, as Python writes them, and a comma
// after the last member. A number keeps its spelling, except that 7.0 is 7.

#pragma once

#include <cstdint>
#include <string_view>

#include "client/reader/bytes/line_reader.h"
#include "client/reader/documents/record.h"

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

// Streams the JSON values of a file. It bounds the nesting and the size of a string.
absl::Status ParseJson(LineReader& file, JsonHandler& handler);

// Fills `record` from a line, which may end in a comma. False if that is not one object or array.
bool ParseJsonRecord(std::string_view text, uint64_t line, Record& record);

}  // namespace twohop
