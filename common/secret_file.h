// Keys, certificates and tokens come from files. No error here ever quotes what a file holds.

#pragma once

#include <string>
#include <vector>

#include <absl/status/statusor.h>

namespace twohop {

// Of at most 1 MiB.
absl::StatusOr<std::string> ReadSmallFile(const std::string& path);

// A file that must hold a PEM block.
absl::StatusOr<std::string> ReadPemFile(const std::string& path);

// At least one token, one a line. Blank lines, lines that start with # and surrounding spaces are
// dropped. A token is printable ASCII with no spaces.
absl::StatusOr<std::vector<std::string>> ReadTokenFile(const std::string& path);

}  // namespace twohop
