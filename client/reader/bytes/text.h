#pragma once

// Small tests on text that every part of the reader must agree on.

#include <algorithm>
#include <string>
#include <string_view>

#include "common/column_names.h"
#include "common/numbers.h"
#include "common/text.h"

namespace twohop {

constexpr bool IsDigit(char c) { return c >= '0' && c <= '9'; }
constexpr bool IsBlank(char c) { return c == ' ' || c == '\t'; }

// Whether `text` is one or more digits.
inline bool IsDigits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, [](char c) { return IsDigit(c); });
}

// Whether `text` is written like a number, a date or a time, in any locale.
bool IsNumeric(std::string_view text);

// The length of the mark that makes a trimmed line a comment, or 0. A Markdown fence counts.
inline size_t CommentMarkSize(std::string_view line) {
  if (line.starts_with('#') || line.starts_with('%')) return 1;
  if (line.starts_with('/')) return line.starts_with("//") ? 2 : 0;
  return line.starts_with('`') && line.starts_with("```") ? 3 : 0;
}

// Whether `line` holds nothing but padding or a comment.
bool IsBlankOrComment(std::string_view line);

// Whether `cell` is dashes, as Markdown, SQL shells and a row of units put under a header.
bool IsRule(std::string_view cell);

// The first line of `text` that is not blank, without its padding.
std::string_view FirstFilledLine(std::string_view text);

// Whether `word` is in `list`, which has a space on both sides of each of its words.
bool ListHolds(std::string_view list, std::string_view word);

// What messages call the file at `path`.
inline std::string FileName(const std::string& path) { return path == "-" ? "stdin" : path; }

// An InvalidArgument that reads "file:line: cause".
absl::Status ErrorAt(std::string_view file, uint64_t line, std::string_view cause);

// The stop for a line that is not UTF-8.
absl::Status NotUtf8(std::string_view file, uint64_t line);

}  // namespace twohop
