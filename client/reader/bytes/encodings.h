#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "client/reader/bytes/byte_source.h"

namespace twohop {

// `input`, which is in `encoding` (a name that iconv knows), as UTF-8.
std::unique_ptr<ByteSource> Transcode(std::string_view encoding, std::unique_ptr<ByteSource> input);

class Utf8Converter;

// Tells UTF-8 from Windows-1252, which no mark announces, one line at a time.
class LineDecoder {
 public:
  LineDecoder();
  ~LineDecoder();

  // Rules out Windows-1252.
  void ExpectUtf8() { expects_utf8_ = true; }

  // Points `line` at UTF-8 that is valid until the next call, and returns null. If it cannot,
  // leaves `line` alone and returns the cause.
  const char* Decode(std::string_view& line);

  bool used_windows_1252() const { return used_windows_1252_; }

 private:
  std::unique_ptr<Utf8Converter> converter_;
  std::string decoded_;
  bool expects_utf8_ = false;
  bool used_windows_1252_ = false;
};

}  // namespace twohop
