#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include <absl/status/statusor.h>

namespace twohop {

struct ReadOptions {
  // The source and target columns, each a header name or a 1-based position.
  std::optional<std::array<std::string, 2>> columns;
  // Whether row 1 is a header. Unset: decided from the file.
  std::optional<bool> header;
  // Put before every source id and every target id.
  std::optional<std::array<std::string, 2>> prefixes;
  bool skip_bad_lines = false;
  // Whether the graph that receives the edges is directed.
  bool directed = false;
};

// Receives what ReadEdges finds. A failed status stops the reading and is returned unchanged.
class EdgeSink {
 public:
  virtual ~EdgeSink() = default;

  // Both ids are 1 to 1,024 bytes of UTF-8, valid during the call only.
  virtual absl::Status OnEdge(std::string_view source, std::string_view target) = 0;
  // The input has nothing more for now, and the reader is about to wait for it.
  virtual absl::Status OnWait() { return absl::OkStatus(); }
  // Reports a guess that the user should know of. It may quote the file, so escape it to show it.
  virtual void OnNotice(std::string_view notice) = 0;
  // Bytes consumed so far, before decompression. `total` is 0 where unknown, as on a pipe.
  virtual void OnProgress(uint64_t /*done*/, uint64_t /*total*/) {}
};

}  // namespace twohop
