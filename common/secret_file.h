// Keys, certificates and tokens come from files. No error here ever quotes what a file holds.
// A file may have at most 1 MiB.

#pragma once

#include <string>
#include <vector>

#include <absl/functional/function_ref.h>
#include <absl/status/statusor.h>

namespace twohop {

// Calls `visit` with each line, trimmed, except for blank lines and those that start with #. A
// failure stops the reading, and gets "PATH:LINE: " before its message.
absl::Status ForEachEntry(const std::string& path,
                          absl::FunctionRef<absl::Status(absl::string_view)> visit);

// Reads a file that must hold a PEM block.
absl::StatusOr<std::string> ReadPemFile(const std::string& path);

// Reads one or more tokens, one an entry. A token is printable ASCII with no spaces.
absl::StatusOr<std::vector<std::string>> ReadTokenFile(const std::string& path);

}  // namespace twohop
