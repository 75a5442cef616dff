#pragma once

#include <memory>
#include <string_view>

#include "client/reader/bytes/byte_source.h"

namespace twohop {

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
