// The stages from a file to its text: opening, decompression, unpacking and conversion to UTF-8.

#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include <absl/functional/function_ref.h>

#include "common/status.h"

namespace twohop {

inline constexpr size_t kChunkBytes = size_t{64} << 10;

// A stream of bytes. Its errors give a cause only: the caller knows the file and the line.
class ByteSource {
 public:
  using Deadline = std::chrono::steady_clock::time_point;

  virtual ~ByteSource() = default;

  // Returns the next bytes, valid until the next call, or none at the end. Blocks until some come.
  virtual absl::StatusOr<std::string_view> Read() = 0;

  // Waits until Read has input to work on. Returns false if `deadline` passes first.
  virtual bool Await(Deadline deadline) = 0;
};

// Callbacks for what happens while input is read. EdgeSink's methods give the meaning of each.
struct InputEvents {
  std::function<absl::Status()> on_wait = [] { return absl::OkStatus(); };
  std::function<void(uint64_t done, uint64_t total)> on_progress = [](uint64_t, uint64_t) {};
  std::function<void(std::string_view)> on_notice = [](std::string_view) {};
};

// A source whose start can be looked at before it is read.
class PeekableSource final : public ByteSource {
 public:
  explicit PeekableSource(std::unique_ptr<ByteSource> input) : input_(std::move(input)) {}

  // Reads ahead until the bytes are `enough`, or there are no more. Only before the first Read.
  std::string_view Peek(absl::FunctionRef<bool(std::string_view)> enough);
  // Removes the first of the bytes that Peek returned.
  void Drop(size_t bytes) { ahead_.erase(0, bytes); }
  // The failure that Peek met. Read returns it after the bytes that came before it.
  const absl::Status& status() const { return status_; }

  absl::StatusOr<std::string_view> Read() override;
  bool Await(Deadline deadline) override;

 private:
  std::unique_ptr<ByteSource> input_;
  absl::Status status_;
  std::string ahead_;
  bool gave_ahead_ = false;
};

// Decompresses `input`, whose `format` is "gzip", "bzip2", "xz" or "zstd". Concatenated streams are
// read one after another. Truncated or damaged data is an InvalidArgument.
std::unique_ptr<ByteSource> Decompress(std::string_view format, std::unique_ptr<ByteSource> input);

struct TextSource {
  // UTF-8 without a byte-order mark if `encoding` is known, and otherwise the bytes as they are.
  std::unique_ptr<PeekableSource> bytes;
  std::string layers;         // What was around the text, such as "gzip, tar, 'edges.csv', ".
  std::string_view encoding;  // Empty if the file does not show it.
};

// Opens `path` ("-" for standard input), and undoes the compression, archive and encoding that its
// first bytes show. `member` may name a file in an archive, or a sheet. Refuses a known binary
// format by name. Never waits for more than the first line of plain text.
absl::StatusOr<TextSource> OpenText(const std::string& path, std::string_view member,
                                    const InputEvents& events);

}  // namespace twohop
