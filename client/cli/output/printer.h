#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include <absl/status/status.h>

#include "client/cli/output/messages.h"

namespace twohop {

enum class Format : uint8_t { kTable, kJson, kCsv };

struct Field {
  // An empty cell, which is null in JSON.
  static Field Missing(const char* key) { return {.key = key, .value = "", .json = "null"}; }

  const char* key;
  std::variant<std::string, uint64_t, double, bool> value;
  int decimals = -1;      // A table rounds a double to this many. JSON and CSV keep every digit.
  std::string json = {};  // Unless it is empty, JSON has this in place of the value.
};

// A list of ids is an array in JSON. Elsewhere it is one cell of text, with commas between.
Field IdsField(const char* key, const std::vector<std::string>& ids);

using Fields = std::vector<Field>;
using Rows = std::vector<Fields>;

// Renders results for stdout. Ids are escaped, so none can control a terminal or act as a formula.
class Printer {
 public:
  explicit Printer(Format format) : format_(format) {}

  // Renders rows that all have the same keys. Only the first call's rows get a heading.
  std::string Many(const Rows& rows);
  // Renders a single result. As a table, it has a line for each field.
  std::string One(const Fields& fields);

 private:
  std::string Table(const Rows& rows);

  Format format_;
  bool headed_ = false;
  std::vector<size_t> widths_;
};

// Writes to stdout at once. Fails if the disk is full, so that no output is cut short silently.
absl::Status WriteOut(std::string_view bytes);

}  // namespace twohop
