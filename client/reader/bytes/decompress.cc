#include <new>
#include <string>
#include <utility>

#include <zlib.h>

#include "client/reader/bytes/unpacker.h"

namespace twohop {
namespace {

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

}  // namespace

std::unique_ptr<ByteSource> Decompress(std::string_view format, std::unique_ptr<ByteSource> input) {
  if (format == "gzip") return std::make_unique<GzipSource>(std::move(input));
  return std::make_unique<Unpacker>(format, std::move(input));
}

}  // namespace twohop
