#pragma once

#include <string>

#include "client/reader/bytes/line_reader.h"
#include "client/reader/edge_output.h"
#include "client/reader/sample.h"

namespace twohop {

bool IsPajek(const Sample& sample);

// Reads a Pajek network's edges, arcs and their list forms. A vertex's id is its label, or its
// number if it has none; the labels are held in memory. Returns the form in words.
absl::StatusOr<std::string> ReadPajek(LineReader& lines, EdgeOutput& out);

}  // namespace twohop
