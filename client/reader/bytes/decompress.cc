#include <new>
#include <string>
#include <utility>

#include <archive.h>
#include <fmt/core.h>
#include <zlib.h>

#include "client/reader/bytes/byte_source.h"

namespace twohop {
namespace {

absl::Status DamagedData(std::string_view format) {
  return absl::InvalidArgumentError(
      fmt::format("the {} data is truncated or damaged; fetch the file again", format));
}

// gzip goes through zlib because libarchive does not verify its checksum.
class GzipSource final : public ByteSource {
 public:
  explicit GzipSource(std::unique_ptr<ByteSource> input) : input_(std::move(input)) {
    constexpr int kGzipWrapper = 16;
    if (inflateInit2(&stream_, MAX_WBITS + kGzipWrapper) != Z_OK) throw std::bad_alloc();
  }
  ~GzipSource() override { inflateEnd(&stream_); }

  absl::StatusOr<std::string_view> Read() override {
    for (;;) {
      if (NeedsInput()) {
        TWOHOP_ASSIGN(const std::string_view chunk, input_->Read());
        if (chunk.empty() && !between_streams_) return DamagedData("gzip");
        if (chunk.empty()) return chunk;
        stream_.next_in = reinterpret_cast<const Bytef*>(chunk.data());
        stream_.avail_in = static_cast<uInt>(chunk.size());
      }
      absl::StatusOr<std::string_view> text = Inflate();
      if (!text.ok() || !text->empty()) return text;
    }
  }

  bool Await(Deadline deadline) override { return !NeedsInput() || input_->Await(deadline); }

 private:
  bool NeedsInput() const { return stream_.avail_in == 0 && !holds_output_; }

  absl::StatusOr<std::string_view> Inflate() {
    // Block devices and tar pad the last stream with zeros.
    for (; between_streams_ && *stream_.next_in == 0; ++stream_.next_in) {
      if (--stream_.avail_in == 0) return std::string_view();
    }
    stream_.next_out = reinterpret_cast<Bytef*>(buffer_.data());
    stream_.avail_out = kChunkBytes;
    const int result = inflate(&stream_, Z_SYNC_FLUSH);
    between_streams_ = result == Z_STREAM_END;
    if (!between_streams_ && result != Z_OK && result != Z_BUF_ERROR) return DamagedData("gzip");
    holds_output_ = !between_streams_ && stream_.avail_out == 0;
    if (between_streams_) inflateReset(&stream_);
    return std::string_view(buffer_.data(), kChunkBytes - stream_.avail_out);
  }

  std::unique_ptr<ByteSource> input_;
  std::string buffer_ = std::string(kChunkBytes, '\0');
  z_stream stream_ = {};
  bool between_streams_ = false;
  bool holds_output_ = false;
};

class ArchiveSource final : public ByteSource {
 public:
  ArchiveSource(std::string_view format, std::unique_ptr<ByteSource> input)
      : format_(format), input_(std::move(input)) {
    if (!archive_) throw std::bad_alloc();
    if (format == "bzip2") archive_read_support_filter_bzip2(archive_.get());
    if (format == "xz") archive_read_support_filter_xz(archive_.get());
    if (format == "zstd") archive_read_support_filter_zstd(archive_.get());
    archive_read_support_format_raw(archive_.get());
    archive_read_support_format_empty(archive_.get());
  }

  absl::StatusOr<std::string_view> Read() override {
    if (!std::exchange(opened_, true)) state_ = Open();
    la_ssize_t size = state_ == ARCHIVE_EOF ? 0 : -1;
    if (state_ == ARCHIVE_OK) size = archive_read_data(archive_.get(), buffer_.data(), kChunkBytes);
    if (!input_status_.ok()) return input_status_;
    if (size < 0) return DamagedData(format_);
    if (size == 0) state_ = ARCHIVE_EOF;
    return std::string_view(buffer_.data(), size);
  }

  // libarchive yields whole blocks only, so waiting for less gains nothing.
  bool Await(Deadline /*deadline*/) override { return true; }

 private:
  int Open() {
    const int result = archive_read_open(archive_.get(), this, nullptr, &Supply, nullptr);
    if (result != ARCHIVE_OK) return result;
    if (archive_filter_code(archive_.get(), 0) == ARCHIVE_FILTER_NONE) return ARCHIVE_FATAL;
    archive_entry* entry = nullptr;
    return archive_read_next_header(archive_.get(), &entry);
  }

  static la_ssize_t Supply(archive* /*reader*/, void* context, const void** bytes) {
    auto& self = *static_cast<ArchiveSource*>(context);
    const absl::StatusOr<std::string_view> chunk = self.input_->Read();
    self.input_status_.Update(chunk.status());
    if (!chunk.ok()) return -1;
    *bytes = chunk->data();
    return std::ssize(*chunk);
  }

  const std::string format_;
  std::unique_ptr<ByteSource> input_;
  absl::Status input_status_;
  std::string buffer_ = std::string(kChunkBytes, '\0');
  std::unique_ptr<archive, int (*)(archive*)> archive_{archive_read_new(), &archive_read_free};
  bool opened_ = false;
  int state_ = ARCHIVE_OK;
};

}  // namespace

std::unique_ptr<ByteSource> Decompress(std::string_view format, std::unique_ptr<ByteSource> input) {
  if (format == "gzip") return std::make_unique<GzipSource>(std::move(input));
  return std::make_unique<ArchiveSource>(format, std::move(input));
}

}  // namespace twohop
