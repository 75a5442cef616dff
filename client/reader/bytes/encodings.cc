#include "client/reader/bytes/encodings.h"

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <utility>

#include <fmt/core.h>
#include <utf8.h>

#include "client/reader/bytes/text.h"

namespace twohop {

Utf8Converter::Utf8Converter(const std::string& encoding) {
  iconv_t handle = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<intptr_t>(handle) != -1) handle_.reset(handle);
}

bool Utf8Converter::Convert(std::string& input, std::string& output) {
  output.clear();
  if (!handle_) return false;
  output.resize(3 * input.size());  // The worst case: one byte for a euro sign.
  char* in = input.data();
  char* out = output.data();
  size_t in_left = input.size();
  size_t out_left = output.size();
  const bool valid = iconv(handle_.get(), &in, &in_left, &out, &out_left) == 0 || errno == EINVAL;
  input.erase(0, input.size() - in_left);
  output.resize(output.size() - out_left);
  return valid;
}

namespace {

class TranscodedSource final : public ByteSource {
 public:
  TranscodedSource(std::string_view encoding, std::unique_ptr<ByteSource> input)
      : encoding_(encoding), input_(std::move(input)), converter_(encoding_) {}

  absl::StatusOr<std::string_view> Read() override {
    // The text before a fault is returned first, so that the error names the right line.
    while (valid_) {
      absl::StatusOr<std::string_view> chunk = input_->Read();
      if (!chunk.ok() || (chunk->empty() && pending_.empty())) return chunk;
      pending_ += *chunk;
      valid_ = converter_.Convert(pending_, text_) && !chunk->empty();
      if (!text_.empty()) return std::string_view(text_);
    }
    return absl::InvalidArgumentError(
        fmt::format("the {} text is truncated or damaged; save the file again", encoding_));
  }

  bool Await(Deadline deadline) override { return !valid_ || input_->Await(deadline); }

 private:
  const std::string encoding_;
  std::unique_ptr<ByteSource> input_;
  Utf8Converter converter_;
  std::string pending_;
  std::string text_;
  bool valid_ = true;
};

bool HoldsUtf8Character(std::string_view line) {
  for (size_t i = 0; i < line.size(); ++i) {
    const std::string_view window = line.substr(i, 4);
    if (IsAscii(window.substr(0, 1))) continue;
    if (utf8::find_invalid(window.begin(), window.end()) != window.begin()) return true;
  }
  return false;
}

// Western words have only a few accents, so four non-ASCII bytes in a row suggest another script.
bool HoldsOtherScript(std::string_view line) {
  constexpr int kRun = 4;
  const auto is_high = [](unsigned char c, bool /*unused*/) { return c >= 0x80; };
  return std::search_n(line.begin(), line.end(), kRun, true, is_high) != line.end();
}

}  // namespace

std::unique_ptr<ByteSource> Transcode(std::string_view encoding,
                                      std::unique_ptr<ByteSource> input) {
  return std::make_unique<TranscodedSource>(encoding, std::move(input));
}

const char* LineDecoder::Decode(std::string_view& line) {
  constexpr const char* kUnknown =
      "the encoding is neither UTF-8 nor Windows-1252 (convert the file to UTF-8, as with iconv)";
  if (IsAscii(line)) return nullptr;
  if (IsUtf8(line)) {
    if (!used_windows_1252_) expects_utf8_ = true;
    return nullptr;
  }
  if (expects_utf8_) return "this line is not valid UTF-8, which is the file's encoding";
  if (HoldsUtf8Character(line) || HoldsOtherScript(line)) return kUnknown;
  if (!converter_) converter_.emplace("WINDOWS-1252");
  std::string bytes(line);
  if (!converter_->Convert(bytes, decoded_)) return kUnknown;
  used_windows_1252_ = true;
  line = decoded_;
  return nullptr;
}

}  // namespace twohop
