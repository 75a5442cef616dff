#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include <absl/strings/str_replace.h>

#include "client/reader/bytes/text.h"

namespace twohop {

// The first line of a file whose rows are written with AppendCsvField.
inline constexpr std::string_view kCsvHeader = "source,target\n";

// Appends `id` as an RFC 4180 field, in quotes unless ReadEdges reads the bare text back under
// kCsvHeader.
inline void AppendCsvField(std::string_view id, std::string& out) {
  const auto is_special = [](unsigned char c) { return c < ' ' || c == ',' || c == '"'; };
  // The reader skips a row that repeats the header exactly, as concatenated files have.
  const bool starts_header = id == kCsvHeader.substr(0, kCsvHeader.find(','));
  const bool needs_quotes = starts_header || std::ranges::any_of(id, is_special) ||
                            TrimPadding(id) != id || IsBlankOrComment(id) || IsRule(id) ||
                            WithoutZeroFraction(id) != id;
  out +=
      needs_quotes ? '"' + absl::StrReplaceAll({id.data(), id.size()}, {{"\"", "\"\""}}) + '"' : id;
}

}  // namespace twohop
