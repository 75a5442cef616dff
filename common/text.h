// Escapes users' text, so that it cannot control a terminal, forge a log line or break JSON.

#pragma once

#include <string>
#include <string_view>

namespace twohop {

// For a terminal or a log: line breaks, control characters, changes of writing direction and bytes
// that are not UTF-8 become escapes such as \x1b.
std::string Printable(std::string_view text);

// Returns a JSON string, with its quotes. It is as safe to print as Printable's result.
std::string JsonString(std::string_view text);

bool IsUtf8(std::string_view text);

}  // namespace twohop
