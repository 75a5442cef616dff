// Trims and quotes users' text. Escaped, it cannot control a terminal, forge a log line or break
// JSON.

#pragma once

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

namespace twohop {

// For a terminal or a log: line breaks, control characters, changes of writing direction and bytes
// that are not UTF-8 become escapes such as \x1b.
std::string Printable(std::string_view text);

// Returns a JSON string, with its quotes. It is as safe to print as Printable's result.
std::string JsonString(std::string_view text);

inline bool IsAscii(std::string_view text) {
  uint64_t bits = 0;
  const auto add_word = [&](size_t at) {
    uint64_t word = 0;
    std::memcpy(&word, &text[at], sizeof(word));
    bits |= word;
  };
  if (text.size() < sizeof(bits)) {
    for (const char c : text) bits |= static_cast<unsigned char>(c);
  } else {
    for (size_t at = 0; at + sizeof(bits) < text.size(); at += sizeof(bits)) add_word(at);
    add_word(text.size() - sizeof(bits));
  }
  return (bits & 0x8080808080808080) == 0;
}

bool IsUtf8(std::string_view text);

// Drops spaces, tabs, line breaks, no-break spaces and byte-order marks from both ends.
std::string_view TrimPadding(std::string_view text);

// `text` in quotes for a message, cut at a character boundary if it has more than `size` bytes.
std::string Quoted(std::string_view text, size_t size = 60);

// `text` as one word of a shell's command, in quotes if it needs them.
std::string ShellWord(std::string_view text);

}  // namespace twohop
