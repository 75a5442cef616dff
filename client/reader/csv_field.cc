#include "client/reader/csv_field.h"

#include <algorithm>

#include <absl/strings/str_replace.h>

#include "client/reader/bytes/text.h"

namespace twohop {
namespace {

bool NeedsQuotes(std::string_view id) {
  const auto is_special = [](unsigned char c) { return c < ' ' || c == ',' || c == '"'; };
  // The reader skips a row that repeats the header exactly, as concatenated files have.
  const bool starts_header = id == kCsvHeader.substr(0, kCsvHeader.find(','));
  return starts_header || std::ranges::any_of(id, is_special) || TrimPadding(id) != id ||
         IsBlankOrComment(id) || IsRule(id);
}

}  // namespace

void AppendCsvField(std::string_view id, std::string& out) {
  if (!NeedsQuotes(id)) {
    out += id;
    return;
  }
  out += '"' + absl::StrReplaceAll({id.data(), id.size()}, {{"\"", "\"\""}}) + '"';
}

}  // namespace twohop
