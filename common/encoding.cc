#include "common/encoding.h"

#include <cerrno>
#include <cstdint>

#include <fmt/core.h>

namespace twohop {

std::string_view EncodingOfMark(std::string_view bytes) {
  using std::string_view_literals::operator""sv;
  for (const auto& [mark, encoding] : {std::pair("\xEF\xBB\xBF"sv, "UTF-8"),
                                       {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                       {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                       {"\xFF\xFE", "UTF-16LE"},
                                       {"\xFE\xFF", "UTF-16BE"}}) {
    if (bytes.starts_with(mark)) return encoding;
  }
  return "";
}

absl::StatusOr<Utf8Converter> Utf8Converter::From(std::string_view encoding) {
  iconv_t handle = iconv_open("UTF-8", std::string(encoding).c_str());
  if (reinterpret_cast<intptr_t>(handle) == -1) {
    return absl::InvalidArgumentError(
        fmt::format("the encoding '{}' is unknown; iconv --list gives the names", encoding));
  }
  Utf8Converter converter;
  converter.handle_.reset(handle);
  return converter;
}

bool Utf8Converter::Convert(std::string& input, bool is_last, std::string& output) {
  // A byte gives at most one character, and iconv may hold one back from an earlier call.
  output.resize(4 * (input.size() + 1));
  char* in = input.data();
  char* out = output.data();
  size_t in_left = input.size();
  size_t out_left = output.size();
  const bool valid = iconv(handle_.get(), &in, &in_left, &out, &out_left) != SIZE_MAX ||
                     (errno == EINVAL && !is_last);
  if (is_last) iconv(handle_.get(), nullptr, nullptr, &out, &out_left);
  input.erase(0, input.size() - in_left);
  output.resize(output.size() - out_left);
  return valid;
}

}  // namespace twohop
