#pragma once

#include <string>

#include "client/reader/bytes/line_reader.h"
#include "client/reader/edge_output.h"
#include "client/reader/sample.h"

namespace twohop {

bool IsJsonLines(const Sample& sample);

// Reads an edge from the object or array on each line. The first one chooses the keys, as a header
// does. A number is an id as it is written. Returns the form in words.
absl::StatusOr<std::string> ReadJsonLines(LineReader& lines, EdgeOutput& out);

}  // namespace twohop
