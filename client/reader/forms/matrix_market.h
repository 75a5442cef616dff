#pragma once

#include <string>

#include "client/reader/bytes/line_reader.h"
#include "client/reader/edge_output.h"
#include "client/reader/sample.h"

namespace twohop {

bool IsMatrixMarket(const Sample& sample);

// Reads each entry of a Matrix Market coordinate file as an edge from its row to its column, and
// checks the entries against the size line. Returns the form in words.
absl::StatusOr<std::string> ReadMatrixMarket(LineReader& lines, EdgeOutput& out);

}  // namespace twohop
