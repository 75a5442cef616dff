#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "client/reader/bytes/byte_source.h"

namespace twohop {

// What happens while input is read. EdgeSink gives the meaning of each.
struct InputEvents {
  std::function<absl::Status()> on_wait = [] { return absl::OkStatus(); };
  std::function<void(uint64_t done, uint64_t total)> on_progress = [](uint64_t, uint64_t) {};
  std::function<void(std::string_view)> on_notice = [](std::string_view) {};
};

// Opens a file, a pipe or, for "-", standard input. `events` must outlive the source.
absl::StatusOr<std::unique_ptr<ByteSource>> OpenFileSource(const std::string& path,
                                                           const InputEvents& events);

}  // namespace twohop
