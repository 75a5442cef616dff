// The stages from a file to its text: opening, decompression and conversion to UTF-8.

#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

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

// Opens a file, a pipe or, for "-", standard input. `events` must outlive the source.
absl::StatusOr<std::unique_ptr<ByteSource>> OpenFileSource(const std::string& path,
                                                           const InputEvents& events);

// Decompresses `input`, whose `format` is "gzip", "bzip2", "xz" or "zstd". Concatenated streams are
// read one after another. Truncated or damaged data is an InvalidArgument.
std::unique_ptr<ByteSource> Decompress(std::string_view format, std::unique_ptr<ByteSource> input);

struct TextSource {
  // UTF-8 without a byte-order mark if `encoding` is known, and otherwise the bytes as they are.
  std::unique_ptr<ByteSource> bytes;
  std::string_view compression;  // Empty if there is none.
  std::string_view encoding;     // Empty if the file does not show it.
};

// Undoes the compression and the encoding that the first bytes of `input` show, and refuses a
// known binary format by name. Never waits for more than the first line of plain text.
absl::StatusOr<TextSource> UnwrapText(std::unique_ptr<ByteSource> input);

}  // namespace twohop
