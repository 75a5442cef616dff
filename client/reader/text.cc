#include "client/reader/text.h"

#include <charconv>
#include <system_error>

#include <absl/strings/ascii.h>
#include <fmt/core.h>

namespace twohop {

bool IsAscii(std::string_view text) {
  unsigned char bits = 0;
  for (const char c : text) bits |= static_cast<unsigned char>(c);
  return bits < 0x80;
}

bool IsNumeric(std::string_view text) {
  const size_t start = text.find_first_not_of("+-.");
  return start != std::string_view::npos && IsDigit(text[start]) &&
         text.find_first_not_of("0123456789+-.,:/% eETZ") == std::string_view::npos;
}

std::optional<uint64_t> ParseCount(std::string_view text) {
  uint64_t value = 0;
  const char* end = text.data() + text.size();
  const auto result = std::from_chars(text.data(), end, value);
  if (result.ec != std::errc() || result.ptr != end) return std::nullopt;
  return value;
}

std::string_view TrimPadding(std::string_view text) {
  constexpr std::string_view kNoBreakSpace = "\xC2\xA0";
  size_t before = 0;
  do {
    before = text.size();
    while (!text.empty() && IsBlank(text.front())) text.remove_prefix(1);
    while (!text.empty() && IsBlank(text.back())) text.remove_suffix(1);
    for (const std::string_view padding : {kNoBreakSpace, kByteOrderMark}) {
      if (text.starts_with(padding)) text.remove_prefix(padding.size());
      if (text.ends_with(padding)) text.remove_suffix(padding.size());
    }
  } while (text.size() != before);
  return text;
}

size_t CommentMarkSize(std::string_view line) {
  for (const std::string_view mark : {"#", "%", "//", "```"}) {
    if (line.starts_with(mark)) return mark.size();
  }
  return 0;
}

bool IsBlankOrComment(std::string_view line) {
  line = TrimPadding(line);
  return line.empty() || CommentMarkSize(line) > 0;
}

bool IsRule(std::string_view cell) {
  return cell.size() >= 3 && cell.find_first_not_of("-+:") == std::string_view::npos;
}

std::string LowerAscii(std::string_view text) {
  std::string lower(text);
  absl::AsciiStrToLower(&lower);
  return lower;
}

std::string Excerpt(std::string_view text) {
  size_t size = 60;
  if (text.size() <= size) return fmt::format("'{}'", text);
  while (size > 0 && (text[size] & 0xC0) == 0x80) --size;
  return fmt::format("'{}...'", text.substr(0, size));
}

}  // namespace twohop
