#include "common/text.h"

#include <algorithm>
#include <cstdint>

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <fmt/core.h>
#include <utf8.h>

namespace twohop {
namespace {

bool IsControl(uint32_t code) {
  return code < 0x20 || (code >= 0x7f && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
         (code >= 0x2066 && code <= 0x2069);
}

// Calls on_character(code, bytes) for each character, and on_stray(byte) for what is not UTF-8.
template <typename OnCharacter, typename OnStray>
void Decode(std::string_view text, OnCharacter on_character, OnStray on_stray) {
  const char* next = text.data();
  const char* const end = next + text.size();
  while (next != end) {
    for (const char* const valid_end = utf8::find_invalid(next, end); next != valid_end;) {
      const char* const start = next;
      const uint32_t code = utf8::unchecked::next(next);
      on_character(code, std::string_view(start, next));
    }
    if (next != end) on_stray(static_cast<uint8_t>(*next++));
  }
}

}  // namespace

std::string Printable(std::string_view text) {
  std::string out;
  const auto escape = [](uint32_t code) {
    return code < 0x100 ? fmt::format("\\x{:02x}", code) : fmt::format("\\u{:04x}", code);
  };
  const auto on_character = [&](uint32_t code, std::string_view bytes) {
    out += IsControl(code) ? escape(code) : bytes;
  };
  Decode(text, on_character, [&](uint8_t stray) { out += escape(stray); });
  return out;
}

std::string JsonString(std::string_view text) {
  std::string out = "\"";
  const auto on_character = [&](uint32_t code, std::string_view bytes) {
    if (code == '"' || code == '\\') out += '\\';
    out += IsControl(code) ? fmt::format("\\u{:04x}", code) : bytes;
  };
  Decode(text, on_character, [&](uint8_t /*stray*/) { out += "\\ufffd"; });
  return out + '"';
}

bool IsUtf8(std::string_view text) {
  return IsAscii(text) || utf8::is_valid(text.begin(), text.end());
}

std::string_view TrimPadding(std::string_view text) {
  const auto is_visible = [](unsigned char c) { return c > ' ' && c < 0x80; };
  for (size_t before = 0; text.size() != before;) {
    if (text.empty() || (is_visible(text.front()) && is_visible(text.back()))) break;
    before = text.size();
    for (const std::string_view padding : {" ", "\t", "\r", "\n", "\u00A0", "\uFEFF"}) {
      while (text.starts_with(padding)) text.remove_prefix(padding.size());
      while (text.ends_with(padding)) text.remove_suffix(padding.size());
    }
  }
  return text;
}

std::string Quoted(std::string_view text, size_t size) {
  if (text.size() <= size) return fmt::format("'{}'", text);
  while (size > 0 && (text[size] & 0xC0) == 0x80) --size;
  return fmt::format("'{}...'", text.substr(0, size));
}

std::string ShellWord(std::string_view text) {
  const auto is_plain = [](char c) {
    return absl::ascii_isalnum(c) || std::string_view("%+,-./:=@_").find(c) != std::string::npos;
  };
  std::string word(text);
  if (!word.empty() && std::ranges::all_of(word, is_plain)) return word;
  return "'" + absl::StrReplaceAll(word, {{"'", R"('\'')"}}) + "'";
}

}  // namespace twohop
