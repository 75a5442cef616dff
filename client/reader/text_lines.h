#pragma once

#include "client/reader/bytes/line_reader.h"
#include "client/reader/bytes/text.h"

namespace twohop {

// Calls visit(text, number) for each line of the file at `path` ("-" for standard input),
// decompressed and decoded as ReadEdges does it. Lines are UTF-8, untrimmed, without their line
// end, and numbered from 1; blank ones are included. A failed status from `visit` is returned
// unchanged.
absl::Status ForEachLine(const std::string& path, auto visit) {
  LineReader lines(path, InputEvents());
  for (Line line; lines.Next(line);) {
    if (line.fault) return ErrorAt(lines.name(), line.number, line.fault);
    TWOHOP_TRY(visit(line.text, line.number));
  }
  return lines.status();
}

}  // namespace twohop
