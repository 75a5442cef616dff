#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <utility>

#include <fmt/core.h>

#include "client/reader/bytes/byte_source.h"
#include "client/reader/bytes/encodings.h"
#include "client/reader/bytes/text.h"

namespace twohop {
namespace {

using std::string_view_literals::operator""sv;

struct Signature {
  enum Kind : uint8_t { kPlain, kCompression, kMarkedText, kUnmarkedText, kForeign };

  Kind kind = kPlain;
  std::string_view magic;  // '?' stands for any byte but NUL.
  std::string_view name;

  // Whether `head`, the first bytes of a file, matches the magic over the length of the shorter.
  bool Allows(std::string_view head) const {
    const size_t size = std::min(head.size(), magic.size());
    return std::ranges::equal(magic.substr(0, size), head.substr(0, size),
                              [](char m, char h) { return m == '?' ? h != 0 : m == h; });
  }
};

// Where one magic starts another, the longer comes first.
constexpr auto kSignatures = std::to_array<Signature>({
    {Signature::kCompression, "\x1F\x8B", "gzip"},
    {Signature::kCompression, "BZh?1AY&SY", "bzip2"},
    {Signature::kCompression, "BZh?\x17rE8P", "bzip2"},
    {Signature::kCompression, "\3757zXZ", "xz"},
    {Signature::kCompression, "\x28\xB5\x2F\xFD", "zstd"},
    {Signature::kCompression, "P*M\x18", "zstd"},
    {Signature::kMarkedText, kByteOrderMark, "UTF-8"},
    {Signature::kMarkedText, "\xFF\xFE\0\0"sv, "UTF-32LE"},
    {Signature::kMarkedText, "\0\0\xFE\xFF"sv, "UTF-32BE"},
    {Signature::kMarkedText, "\xFF\xFE", "UTF-16LE"},
    {Signature::kMarkedText, "\xFE\xFF", "UTF-16BE"},
    {Signature::kUnmarkedText, "?\0?\0"sv, "UTF-16LE"},
    {Signature::kUnmarkedText, "\0?\0?"sv, "UTF-16BE"},
    {Signature::kForeign, "PK\3\4", "an xlsx workbook or another zip archive"},
    {Signature::kForeign, "\xD0\xCF\x11\xE0", "an xls workbook"},
    {Signature::kForeign, "PAR1\x15", "a Parquet file"},
    {Signature::kForeign, "ARROW1\0"sv, "an Arrow file"},
    {Signature::kForeign, "SQLite format 3", "an SQLite database"},
    {Signature::kForeign, "\x93NUMPY", "a NumPy array"},
    {Signature::kForeign, "\x89HDF", "an HDF5 file"},
    {Signature::kForeign, "MATLAB 5.0 MAT", "a MATLAB file"},
    {Signature::kForeign, "%PDF-", "a PDF document"},
    {Signature::kForeign, "7z\xBC\xAF", "a 7z archive"},
    {Signature::kForeign, "Rar!\x1A", "a RAR archive"},
    {Signature::kForeign, "\x04\x22\x4D\x18", "an LZ4 archive"},
});

bool IsTar(std::string_view head) {
  constexpr size_t kMagicOffset = 257;
  return head.size() > kMagicOffset && head.substr(kMagicOffset).starts_with("ustar") &&
         head.find('\0') < head.find('\n');
}

// Looks at the start of a stream, then yields it without its byte-order mark.
class SniffedSource final : public ByteSource {
 public:
  explicit SniffedSource(std::unique_ptr<ByteSource> input) : input_(std::move(input)) {}

  // Reads just enough to match a signature. Call it once, before Read.
  absl::StatusOr<Signature> Identify() {
    const auto needs_more = [this](const Signature& signature) {
      return prefix_.size() < signature.magic.size() && signature.Allows(prefix_);
    };
    while (std::ranges::any_of(kSignatures, needs_more)) {
      TWOHOP_ASSIGN(const std::string_view chunk, input_->Read());
      if (chunk.empty()) break;
      prefix_ += chunk;
    }
    unread_ = prefix_;
    for (const Signature& signature : kSignatures) {
      if (prefix_.size() < signature.magic.size() || !signature.Allows(prefix_)) continue;
      if (signature.kind == Signature::kMarkedText) unread_.remove_prefix(signature.magic.size());
      return signature;
    }
    return IsTar(prefix_) ? Signature{Signature::kForeign, "", "a tar archive"} : Signature();
  }

  absl::StatusOr<std::string_view> Read() override {
    if (unread_.empty()) return input_->Read();
    return std::exchange(unread_, {});
  }

  bool Await(Deadline deadline) override { return !unread_.empty() || input_->Await(deadline); }

 private:
  std::unique_ptr<ByteSource> input_;
  std::string prefix_;
  std::string_view unread_;
};

}  // namespace

absl::StatusOr<TextSource> UnwrapText(std::unique_ptr<ByteSource> input) {
  TextSource text;
  auto source = std::make_unique<SniffedSource>(std::move(input));
  TWOHOP_ASSIGN(Signature found, source->Identify());
  if (found.kind == Signature::kCompression) {
    text.compression = found.name;
    source = std::make_unique<SniffedSource>(Decompress(found.name, std::move(source)));
    TWOHOP_ASSIGN(found, source->Identify());
  }
  if (found.kind == Signature::kCompression) {
    return absl::InvalidArgumentError("the file is compressed twice; decompress it once");
  }
  if (found.kind == Signature::kForeign) {
    return absl::InvalidArgumentError(
        fmt::format("this is {}, which twohop does not read; extract the data as text, such as CSV",
                    found.name));
  }
  text.encoding = found.name;
  text.bytes = std::move(source);
  if (!text.encoding.empty() && text.encoding != "UTF-8") {
    text.bytes = Transcode(text.encoding, std::move(text.bytes));
  }
  return text;
}

}  // namespace twohop
