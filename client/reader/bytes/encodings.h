#pragma once

#include <iconv.h>

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "client/reader/bytes/byte_source.h"

namespace twohop {

// Converts `input` to UTF-8 from `encoding`, which is a name that iconv knows.
std::unique_ptr<ByteSource> Transcode(std::string_view encoding, std::unique_ptr<ByteSource> input);

class Utf8Converter {
 public:
  explicit Utf8Converter(const std::string& encoding);

  // Moves the whole characters at the start of `input` into `output`, which it replaces. False if
  // it stopped at an invalid one.
  bool Convert(std::string& input, std::string& output);

 private:
  // Null if iconv lacks the encoding.
  std::unique_ptr<void, int (*)(iconv_t)> handle_{nullptr, iconv_close};
};

// Decides line by line whether a file with no byte-order mark is in UTF-8 or in Windows-1252.
class LineDecoder {
 public:
  // Rules out Windows-1252.
  void ExpectUtf8() { expects_utf8_ = true; }

  // Points `line` at UTF-8 that is valid until the next call, and returns null. If it cannot,
  // leaves `line` alone and returns the cause.
  const char* Decode(std::string_view& line);

  bool used_windows_1252() const { return used_windows_1252_; }

 private:
  std::optional<Utf8Converter> converter_;
  std::string decoded_;
  bool expects_utf8_ = false;
  bool used_windows_1252_ = false;
};

}  // namespace twohop
