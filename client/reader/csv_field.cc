#include "client/reader/csv_field.h"

#include <algorithm>

#include "client/reader/text.h"

namespace twohop {
namespace {

bool NeedsQuotes(std::string_view id) {
  const auto is_special = [](unsigned char c) { return c < ' ' || c == ',' || c == '"'; };
  // The reader skips a row that repeats the header to the letter, as in joined files.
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
  out += '"';
  for (const char c : id) {
    if (c == '"') out += '"';
    out += c;
  }
  out += '"';
}

}  // namespace twohop
