#include "client/reader/bytes/text.h"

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

std::string_view TrimPadding(std::string_view text) {
  constexpr std::string_view kNoBreakSpace = "\xC2\xA0";
  const auto is_visible = [](unsigned char c) { return c > ' ' && c < 0x80; };
  if (text.empty() || (is_visible(text.front()) && is_visible(text.back()))) return text;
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
  if (line.starts_with('#') || line.starts_with('%')) return 1;
  if (line.starts_with("//")) return 2;
  return line.starts_with("```") ? 3 : 0;
}

bool IsBlankOrComment(std::string_view line) {
  line = TrimPadding(line);
  return line.empty() || CommentMarkSize(line) > 0;
}

bool IsRule(std::string_view cell) {
  return cell.find('-') != std::string_view::npos &&
         cell.find_first_not_of("-+:") == std::string_view::npos;
}

std::string LowerAscii(std::string_view text) {
  return absl::AsciiStrToLower({text.data(), text.size()});
}

std::string Excerpt(std::string_view text) {
  size_t size = 60;
  if (text.size() <= size) return fmt::format("'{}'", text);
  while (size > 0 && (text[size] & 0xC0) == 0x80) --size;
  return fmt::format("'{}...'", text.substr(0, size));
}

}  // namespace twohop
