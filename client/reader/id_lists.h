#pragma once

#include <string>
#include <string_view>

#include <absl/functional/function_ref.h>
#include <absl/status/status.h>

namespace twohop {

class LineReader;

// Reads a file ("-" for standard input) with one id on each line or, if `per_line` is 2, a pair.
//
// It is decompressed and decoded as an edge file is. Blank lines and those that start with "# " are
// skipped. Spaces around an id, and separators after the last, are dropped; double quotes keep
// them. A pair is split at a tab, or else at the comma, semicolon, pipe or spaces that split the
// first. An error in the file names its line, and a failure of `visit` is returned unchanged.
absl::Status ReadIdList(const std::string& path, std::string_view encoding, size_t per_line,
                        absl::FunctionRef<absl::Status(const std::string&)> visit);
absl::Status ReadIdList(LineReader& lines, size_t per_line,
                        absl::FunctionRef<absl::Status(const std::string&)> visit);

}  // namespace twohop
