#include "client/reader/bytes/text.h"

#include <charconv>
#include <cmath>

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

std::optional<double> ParseReal(std::string_view text) {
  double value = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end || !std::isfinite(value)) return std::nullopt;
  return value;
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

std::string_view FirstFilledLine(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
  return TrimPadding(text.substr(0, text.find_first_of("\r\n")));
}

std::vector<std::string> WordsOf(std::string_view name) {
  std::vector<std::string> words;
  char before = ' ';
  for (const char c : name) {
    const bool starts_word =
        !absl::ascii_isalpha(before) || (absl::ascii_islower(before) && absl::ascii_isupper(c));
    if (absl::ascii_isalpha(c) && starts_word) words.emplace_back();
    if (absl::ascii_isalpha(c)) words.back() += absl::ascii_tolower(c);
    before = c;
  }
  return words;
}

bool ListHolds(std::string_view list, std::string_view word) {
  return word.find(' ') == std::string_view::npos &&
         list.find(std::string(" ").append(word).append(" ")) != std::string_view::npos;
}

absl::Status ErrorAt(std::string_view file, uint64_t line, std::string_view cause) {
  return absl::InvalidArgumentError(fmt::format("{}:{}: {}", file, line, cause));
}

std::string Excerpt(std::string_view text, size_t size) {
  if (text.size() <= size) return fmt::format("'{}'", text);
  while (size > 0 && (text[size] & 0xC0) == 0x80) --size;
  return fmt::format("'{}...'", text.substr(0, size));
}

}  // namespace twohop
