// Text is UTF-8, unless a byte-order mark or the user names another encoding. iconv converts it.

#pragma once

#include <iconv.h>

#include <memory>
#include <string>
#include <string_view>

#include <absl/status/statusor.h>

namespace twohop {

// The encoding that a byte-order mark at the start of `bytes` names, or an empty string. The mark
// is converted with the text, and TrimPadding drops it.
std::string_view EncodingOfMark(std::string_view bytes);

class Utf8Converter {
 public:
  // Fails if iconv does not know the name.
  static absl::StatusOr<Utf8Converter> From(std::string_view encoding);

  // Moves the whole characters at the start of `input` into `output`, which it replaces. False if
  // it stopped at an invalid one, or if the last input ends within one.
  bool Convert(std::string& input, bool is_last, std::string& output);

 private:
  std::unique_ptr<void, int (*)(iconv_t)> handle_{nullptr, iconv_close};
};

}  // namespace twohop
