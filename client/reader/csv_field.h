#pragma once

#include <string>
#include <string_view>

namespace twohop {

// The first line of a file whose rows are written with AppendCsvField.
inline constexpr std::string_view kCsvHeader = "source,target\n";

// Appends `id` as an RFC 4180 field, in quotes unless ReadEdges reads the bare text back under
// kCsvHeader.
void AppendCsvField(std::string_view id, std::string& out);

}  // namespace twohop
