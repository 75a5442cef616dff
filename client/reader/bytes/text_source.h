#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "client/reader/bytes/archive.h"

namespace twohop {

struct TextSource {
  std::unique_ptr<PeekableSource> bytes;  // With no byte-order mark.
  std::optional<Archive> workbook;        // In place of the bytes.
  std::string layers;    // What was around the text, such as "gzip, tar, 'a.csv', ".
  std::string encoding;  // That from which the bytes were converted to UTF-8, if any was named.
};

// Opens `path` ("-" for standard input), and undoes the compression and the archive that its first
// bytes show. `member` may name a file in an archive, and `encoding` that of a text with no
// byte-order mark. Refuses a known binary format by name. Never waits for more than the first line
// of plain text.
absl::StatusOr<TextSource> OpenText(const std::string& path, std::string_view member,
                                    std::string_view encoding, const InputEvents& events);

}  // namespace twohop
