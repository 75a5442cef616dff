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
  virtual bool Await(Deadline /*deadline*/) { return true; }
};

// Callbacks for what happens while input is read. EdgeSink's methods give the meaning of each.
struct InputEvents {
  std::function<absl::Status()> on_wait = [] { return absl::OkStatus(); };
  std::function<void(uint64_t done, uint64_t total)> on_progress = [](uint64_t, uint64_t) {};
  std::function<void(std::string_view)> on_notice = [](std::string_view) {};
  // If this is set, a line that is not UTF-8 is passed over unless it fails.
  std::function<absl::Status(uint64_t line)> on_bad_text;
};

// A source whose start can be looked at before it is read.
class PeekableSource final : public ByteSource {
 public:
  explicit PeekableSource(std::unique_ptr<ByteSource> input) : input_(std::move(input)) {}

  // Reads ahead until the bytes are `enough`, or there are no more. Only before the first Read.
  std::string_view Peek(absl::FunctionRef<bool(std::string_view)> enough) {
    while (status_.ok() && !enough(ahead_)) {
      const absl::StatusOr<std::string_view> chunk = input_->Read();
      status_ = chunk.status();
      if (!chunk.ok() || chunk->empty()) break;
      ahead_ += *chunk;
    }
    return ahead_;
  }
  // Removes the first of the bytes that Peek returned.
  void Drop(size_t bytes) { ahead_.erase(0, bytes); }
  // The failure that Peek met. Read returns it after the bytes that came before it.
  const absl::Status& status() const { return status_; }

  absl::StatusOr<std::string_view> Read() override {
    if (!std::exchange(gave_ahead_, true) && !ahead_.empty()) return std::string_view(ahead_);
    if (!status_.ok()) return status_;
    return input_->Read();
  }
  bool Await(Deadline deadline) override {
    return (!gave_ahead_ && !ahead_.empty()) || !status_.ok() || input_->Await(deadline);
  }

 private:
  std::unique_ptr<ByteSource> input_;
  absl::Status status_;
  std::string ahead_;
  bool gave_ahead_ = false;
};

// Decompresses `input`, whose `format` is "gzip", "bzip2", "xz" or "zstd". Concatenated streams are
// read one after another. Truncated or damaged data is an InvalidArgument.
std::unique_ptr<ByteSource> Decompress(std::string_view format, std::unique_ptr<ByteSource> input);

}  // namespace twohop
