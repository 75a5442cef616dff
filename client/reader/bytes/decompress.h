#pragma once

#include <memory>
#include <string_view>

#include "client/reader/bytes/byte_source.h"

namespace twohop {

// The bytes that `input` holds compressed in `format`: "gzip", "bzip2", "xz" or "zstd". Joined
// streams are read one after another. Truncated or damaged data is an InvalidArgument.
std::unique_ptr<ByteSource> Decompress(std::string_view format, std::unique_ptr<ByteSource> input);

}  // namespace twohop
