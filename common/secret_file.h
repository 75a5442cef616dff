// Keys, certificates, tokens and settings come from files. No error here ever quotes what a file
// holds. A file may have at most 1 MiB, in UTF-8 or as its byte-order mark says, with lines that
// end in LF, CRLF or CR.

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
// Does the same, and gives `visit` the line's number too.
absl::Status ForEachNumberedEntry(const std::string& path,
                                  absl::FunctionRef<absl::Status(absl::string_view, int)> visit);

// Reads a file that must hold a PEM block.
absl::StatusOr<std::string> ReadPemFile(const std::string& path);

// Reads one or more tokens, one an entry. A token is printable ASCII with no spaces. Quotes
// around it and commas after it are no part of it.
absl::StatusOr<std::vector<std::string>> ReadTokenFile(const std::string& path);

}  // namespace twohop
