#include "client/reader/bytes/signatures.h"

#include <algorithm>
#include <array>

#include "client/reader/bytes/text.h"

namespace twohop {
namespace {

using std::string_view_literals::operator""sv;

// Whether `head`, the first bytes of a file, matches `magic` over the length of the shorter.
bool MagicAllows(std::string_view magic, std::string_view head) {
  const size_t size = std::min(head.size(), magic.size());
  return std::ranges::equal(magic.substr(0, size), head.substr(0, size),
                            [](char m, char h) { return m == '?' ? h != 0 : m == h; });
}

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
    {Signature::kArchive, "PK\3\4", "zip"},
    {Signature::kArchive, "PK\5\6", "zip"},
    {Signature::kForeign, "\xD0\xCF\x11\xE0", "an xls workbook"},
    {Signature::kForPython, "PAR1\x15", "Parquet"},
    {Signature::kForPython, "ARROW1\0"sv, "Arrow"},
    {Signature::kForPython, "\xFF\xFF\xFF\xFF", "Arrow"},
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

}  // namespace

absl::StatusOr<Signature> Identify(PeekableSource& source) {
  const std::string_view head = source.Peek([](std::string_view start) {
    return std::ranges::none_of(kSignatures, [&](const Signature& signature) {
      return start.size() < signature.magic.size() && MagicAllows(signature.magic, start);
    });
  });
  TWOHOP_TRY(source.status());
  if (IsTar(head)) return Signature{Signature::kArchive, "", "tar"};
  for (const Signature& signature : kSignatures) {
    if (head.size() < signature.magic.size() || !MagicAllows(signature.magic, head)) continue;
    if (signature.kind == Signature::kMarkedText) source.Drop(signature.magic.size());
    return signature;
  }
  return Signature();
}

}  // namespace twohop
