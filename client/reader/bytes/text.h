#pragma once

// Small tests on text that every part of the reader must agree on.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/numbers.h"
#include "common/text.h"

namespace twohop {

inline constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

constexpr bool IsDigit(char c) { return c >= '0' && c <= '9'; }
constexpr bool IsBlank(char c) { return c == ' ' || c == '\t'; }

constexpr bool IsEmpty(std::string_view text) { return text.empty(); }

// Whether `text` is one or more digits.
inline bool IsDigits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, [](char c) { return IsDigit(c); });
}

bool IsAscii(std::string_view text);

// Whether `text` is written like a number, a date or a time, in any locale.
bool IsNumeric(std::string_view text);

// The value of `text`, if all of it is one finite number.
std::optional<double> ParseReal(std::string_view text);

// Drops spaces, tabs, no-break spaces and byte-order marks from both ends.
std::string_view TrimPadding(std::string_view text);

// The length of the mark that makes a trimmed line a comment, or 0. A Markdown fence counts.
size_t CommentMarkSize(std::string_view line);

// Whether `line` holds nothing but padding or a comment.
bool IsBlankOrComment(std::string_view line);

// Whether `cell` is dashes, as Markdown, SQL shells and a row of units put under a header.
bool IsRule(std::string_view cell);

std::string LowerAscii(std::string_view text);

// The first line of `text` that is not blank, without its padding.
std::string_view FirstFilledLine(std::string_view text);

// The runs of ASCII letters in a name, in lower case: "fromUser_ID2" has "from", "user" and "id".
std::vector<std::string> WordsOf(std::string_view name);

// Whether `word` is in `list`, which has a space on both sides of each of its words.
bool ListHolds(std::string_view list, std::string_view word);

// `text` in quotes for a message, cut at a character boundary if it has more than `size` bytes.
std::string Excerpt(std::string_view text, size_t size = 60);

// What messages call the file at `path`.
inline std::string FileName(const std::string& path) { return path == "-" ? "stdin" : path; }

// An InvalidArgument that reads "file:line: cause".
absl::Status ErrorAt(std::string_view file, uint64_t line, std::string_view cause);

}  // namespace twohop
