#include "client/reader/bytes/text.h"

#include <fmt/core.h>

#include "common/choices.h"

namespace twohop {

bool IsNumeric(std::string_view text) {
  const size_t start = text.find_first_not_of("+-.");
  return start != std::string_view::npos && IsDigit(text[start]) &&
         text.find_first_not_of("0123456789+-.,:/% eETZ") == std::string_view::npos;
}

bool IsBlankOrComment(std::string_view line) {
  line = TrimPadding(line);
  return line.empty() || CommentMarkSize(line) > 0;
}

bool IsRule(std::string_view cell) {
  return cell.find('-') != std::string_view::npos &&
         cell.find_first_not_of("-+:") == std::string_view::npos;
}

std::string_view FirstFilledLine(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
  return TrimPadding(text.substr(0, text.find_first_of("\r\n")));
}

bool ListHolds(std::string_view list, std::string_view word) {
  return word.find(' ') == std::string_view::npos &&
         list.find(std::string(" ").append(word).append(" ")) != std::string_view::npos;
}

absl::Status ErrorAt(std::string_view file, uint64_t line, std::string_view cause) {
  return absl::InvalidArgumentError(fmt::format("{}:{}: {}", file, line, cause));
}

absl::Status NotUtf8(std::string_view file, uint64_t line) {
  return WithChoices(ErrorAt(file, line, "the text is not UTF-8"),
                     {{"--encoding windows-1252",
                       "for Western text from Windows, or another name that iconv knows, such as "
                       "iso-8859-2, shift_jis or utf-16le"}});
}

}  // namespace twohop
