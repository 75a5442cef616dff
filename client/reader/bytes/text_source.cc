#include "client/reader/bytes/text_source.h"

#include <algorithm>
#include <array>
#include <utility>

#include <fmt/core.h>

#include "client/reader/bytes/text.h"
#include "common/encoding.h"

namespace twohop {
namespace {

using std::string_view_literals::operator""sv;

// What the first bytes of a file show it to be.
struct Signature {
  enum Kind : uint8_t { kText, kCompression, kArchive, kColumnar, kForeign };

  // Whether `head` matches over the length of the shorter.
  bool Allows(std::string_view head) const {
    const size_t size = std::min(head.size(), magic.size());
    return std::ranges::equal(magic.substr(0, size), head.substr(0, size),
                              [](char m, char h) { return m == '?' || m == h; });
  }

  Kind kind = kText;
  std::string_view magic;  // '?' stands for any byte.
  std::string_view name;
};

constexpr auto kSignatures = std::to_array<Signature>({
    {Signature::kCompression, "\x1F\x8B", "gzip"},
    {Signature::kCompression, "BZh?1AY&SY", "bzip2"},
    {Signature::kCompression, "BZh?\x17rE8P", "bzip2"},
    {Signature::kCompression, "\3757zXZ", "xz"},
    {Signature::kCompression, "\x28\xB5\x2F\xFD", "zstd"},
    {Signature::kCompression, "P*M\x18", "zstd"},
    {Signature::kArchive, "PK\3\4", "zip"},
    {Signature::kArchive, "PK\5\6", "zip"},
    {Signature::kColumnar, "PAR1\x15", "Parquet"},
    {Signature::kColumnar, "ARROW1\0"sv, "Arrow"},
    {Signature::kColumnar, "\xFF\xFF\xFF\xFF", "Arrow"},
    {Signature::kForeign, "\xD0\xCF\x11\xE0", "an xls workbook"},
    {Signature::kForeign, "SQLite format 3", "an SQLite database"},
    {Signature::kForeign, "%PDF-", "a PDF document"},
});

// Peeks at just enough of `source` to tell, and at all of a byte-order mark.
absl::StatusOr<Signature> Identify(PeekableSource& source) {
  const std::string_view head = source.Peek([](std::string_view start) {
    const auto needs_more = [&](const Signature& signature) {
      return start.size() < signature.magic.size() && signature.Allows(start);
    };
    return std::ranges::none_of(kSignatures, needs_more) && (start.size() >= 4 || IsAscii(start));
  });
  TWOHOP_TRY(source.status());
  constexpr size_t kTarMagicOffset = 257;
  if (head.size() > kTarMagicOffset && head.substr(kTarMagicOffset).starts_with("ustar") &&
      head.find('\0') < head.find('\n')) {
    return Signature{Signature::kArchive, "", "tar"};
  }
  const auto* found = std::ranges::find_if(kSignatures, [&](const Signature& signature) {
    return head.size() >= signature.magic.size() && signature.Allows(head);
  });
  return found != kSignatures.end() ? *found : Signature();
}

class ConvertedSource final : public ByteSource {
 public:
  ConvertedSource(Utf8Converter converter, std::unique_ptr<ByteSource> input)
      : converter_(std::move(converter)), input_(std::move(input)) {}

  absl::StatusOr<std::string_view> Read() override {
    // The text before a fault is returned first, so that the error names the right line.
    while (valid_) {
      TWOHOP_ASSIGN(const std::string_view chunk, input_->Read());
      valid_ = converter_.Convert(pending_.append(chunk), chunk.empty(), text_);
      if (!text_.empty() || (valid_ && chunk.empty())) return std::string_view(text_);
    }
    return absl::InvalidArgumentError("the text is cut short, or is not in that encoding");
  }
  bool Await(Deadline deadline) override { return !valid_ || input_->Await(deadline); }

 private:
  Utf8Converter converter_;
  std::unique_ptr<ByteSource> input_;
  std::string pending_;
  std::string text_;
  bool valid_ = true;
};

// Takes the layers off a file one at a time: compression, an archive, and an encoding.
class Unwrapper {
 public:
  Unwrapper(const std::string& path, const InputEvents& events) : path_(path), events_(events) {}

  absl::StatusOr<TextSource> Run(std::string_view member, std::string_view encoding) {
    TWOHOP_ASSIGN(std::unique_ptr<FileSource> file, FileSource::Open(path_, events_));
    const FileSource& user_file = *file;
    TWOHOP_TRY(Enter(std::move(file)));
    if (found_.kind == Signature::kArchive) {
      TWOHOP_ASSIGN(Archive archive, OpenArchive(user_file));
      if (archive.Find("xl/workbook.xml") != nullptr)
        return TextSource{.workbook = std::move(archive)};
      TWOHOP_TRY(EnterMember(archive, member));
    } else if (!member.empty()) {
      return absl::InvalidArgumentError("--member is for a zip or tar archive, or a workbook");
    }
    TWOHOP_TRY(RefuseUnlessText());
    TWOHOP_TRY(Convert(encoding));
    return std::move(text_);
  }

 private:
  // Makes `bytes` the present layer, decompressed if need be.
  absl::Status Enter(std::unique_ptr<ByteSource> bytes) {
    compression_ = "";
    for (;;) {
      text_.bytes = std::make_unique<PeekableSource>(std::move(bytes));
      TWOHOP_ASSIGN(found_, Identify(*text_.bytes));
      if (found_.kind != Signature::kCompression) return absl::OkStatus();
      if (!std::exchange(compression_, found_.name).empty()) {
        return absl::InvalidArgumentError("the file is compressed twice; decompress it once");
      }
      text_.layers += fmt::format("{}, ", compression_);
      bytes = Decompress(compression_, std::move(text_.bytes));
    }
  }

  // An archive is read more than once, so one that comes through a pipe is copied first.
  absl::StatusOr<Archive> OpenArchive(const FileSource& file) {
    if (CanReadTwice(path_) && (found_.name == "tar" || compression_.empty())) {
      return Archive::Open(found_.name, compression_, file.Rewound(), file.size());
    }
    const std::unique_ptr<ByteSource> bounded = BoundExpansion(std::move(text_.bytes), file);
    TWOHOP_ASSIGN(std::unique_ptr<FileSource> copy, FileSource::CopyOf(*bounded));
    return Archive::Open(found_.name, "", std::move(copy), file.bytes_read());
  }

  absl::Status EnterMember(const Archive& archive, std::string_view wanted) {
    if (archive.Find("xl/workbook.bin") != nullptr ||
        (archive.Find("mimetype") != nullptr && archive.Find("content.xml") != nullptr)) {
      return absl::InvalidArgumentError(
          "this is an ods or xlsb workbook, which twohop does not read; save it as xlsx or CSV");
    }
    TWOHOP_ASSIGN(const Member member, ChooseMember(archive.members(), wanted, "file", events_));
    text_.layers += fmt::format("{}, {}, ", found_.name, Quoted(member.name));
    TWOHOP_ASSIGN(std::unique_ptr<ByteSource> bytes, archive.Read(member, events_));
    return Enter(std::move(bytes));
  }

  absl::Status RefuseUnlessText() const {
    if (found_.kind == Signature::kText) return absl::OkStatus();
    std::string cure = "which twohop does not read; extract the data as text, such as CSV";
    if (found_.kind == Signature::kColumnar) {
      cure =
          "which is read through Python; run: python3 -c 'import sys, twohop; "
          "twohop.Client(sys.argv[1]).ingest(sys.argv[2])' HOST:PORT FILE";
    }
    if (found_.kind != Signature::kForeign && !text_.layers.empty())
      cure = "inside an archive or a compressed file; extract it first";
    return absl::InvalidArgumentError(fmt::format("this is {}, {}", found_.name, cure));
  }

  absl::Status Convert(std::string_view encoding) {
    const auto head = [&] { return text_.bytes->Peek([](auto start) { return !start.empty(); }); };
    const std::string_view marked = EncodingOfMark(head());
    text_.encoding = marked.empty() ? encoding : marked;
    if (!text_.encoding.empty() && text_.encoding != "UTF-8") {
      TWOHOP_ASSIGN(Utf8Converter converter, Utf8Converter::From(text_.encoding));
      text_.bytes = std::make_unique<PeekableSource>(
          std::make_unique<ConvertedSource>(std::move(converter), std::move(text_.bytes)));
    }
    if (!marked.empty() && head().starts_with("\uFEFF")) text_.bytes->Drop("\uFEFF"sv.size());
    return absl::OkStatus();
  }

  const std::string& path_;
  const InputEvents& events_;
  TextSource text_;
  Signature found_;
  std::string_view compression_;
};

}  // namespace

absl::StatusOr<TextSource> OpenText(const std::string& path, std::string_view member,
                                    std::string_view encoding, const InputEvents& events) {
  return Unwrapper(path, events).Run(member, encoding);
}

}  // namespace twohop
