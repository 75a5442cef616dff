// Keys, certificates and tokens come from files. No error here ever quotes what a file holds.

#pragma once

#include <string>
#include <vector>

#include <absl/status/statusor.h>

namespace twohop {

// Reads a whole file, which may have at most 1 MiB.
absl::StatusOr<std::string> ReadSmallFile(const std::string& path);

// Reads a file that must hold a PEM block.
absl::StatusOr<std::string> ReadPemFile(const std::string& path);

// Reads one or more tokens, one a line. It drops blank lines, lines that start with # and spaces
// around a token. A token is printable ASCII with no spaces.
absl::StatusOr<std::vector<std::string>> ReadTokenFile(const std::string& path);

}  // namespace twohop
