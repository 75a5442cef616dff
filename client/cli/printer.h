#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include <absl/status/status.h>

namespace twohop {

enum class Format : uint8_t { kTable, kJson, kCsv };

struct Field {
  const char* key;
  std::variant<std::string, uint64_t, double, bool> value;
  int decimals = -1;  // Of a double in a table. JSON and CSV always have every digit.
};

using Fields = std::vector<Field>;

// Renders results for stdout. Text stays text: it cannot drive a terminal or be a formula.
class Printer {
 public:
  explicit Printer(Format format) : format_(format) {}

  // Rows with the same keys. The heading comes before the first call's rows only.
  std::string Rows(const std::vector<Fields>& rows);
  // A lone result. As a table, it has a line for each field.
  std::string One(const Fields& fields);

 private:
  std::string Table(const std::vector<Fields>& rows);

  Format format_;
  bool headed_ = false;
  std::vector<size_t> widths_;
};

// Writes to stdout at once. Fails if the disk is full, so that no output is cut short silently.
absl::Status WriteOut(std::string_view bytes);

// Writes "twohop: TEXT" as one line of stderr.
void Notice(std::string_view text);

}  // namespace twohop
