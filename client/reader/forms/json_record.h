#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace twohop {

// The members of one JSON object or array, without what is nested in them.
struct JsonRecord {
  bool is_array = false;
  std::vector<std::string> keys;
  // A string's content or a number's spelling; unset for any other value.
  std::vector<std::optional<std::string>> values;
};

// Unset if `text` is not one object or array. Accepts NaN and Infinity, as Python writes them, and
// a comma after the last member.
std::optional<JsonRecord> ParseJsonRecord(std::string_view text);

}  // namespace twohop
