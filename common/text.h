// Keeps users' text from being taken for anything else, wherever it is shown.

#pragma once

#include <string>
#include <string_view>

namespace twohop {

// For a terminal or a log: line breaks, control characters, changes of writing direction and bytes
// that are not UTF-8 become escapes such as \x1b.
std::string Printable(std::string_view text);

// A JSON string, with its quotes. It is as safe to print as Printable's result.
std::string JsonString(std::string_view text);

bool IsUtf8(std::string_view text);

}  // namespace twohop
