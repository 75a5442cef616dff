#pragma once

#include "client/reader/bytes/sample.h"
#include "client/reader/edges/edge_output.h"

namespace twohop {

// Whether a text of tags has columns, and is not just an id a line. An id may hold any separator,
// so that takes a column of times, a header, or the same number of cells on every line.
bool IsTableOfTags(const Sample& sample, const ReadOptions& options);

// Reads an id a line, as ReadIdList does, and gives each the tag of the options.
absl::StatusOr<std::string> ReadListOfTags(LineReader& lines, EdgeOutput& out);

}  // namespace twohop
