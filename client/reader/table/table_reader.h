#pragma once

#include <string>

#include "client/reader/bytes/line_reader.h"
#include "client/reader/bytes/sample.h"
#include "client/reader/edges/edge_output.h"

namespace twohop {

// Reads a file with an edge on each row: CSV, TSV or a plain edge list, with or without the
// comments of SNAP and KONECT. Returns its layout in words.
absl::StatusOr<std::string> ReadTable(const Sample& sample, LineReader& lines, EdgeOutput& out);

}  // namespace twohop
