#include "client/reader/text_lines.h"

#include "client/reader/bytes/line_reader.h"

namespace twohop {

absl::Status ForEachLine(
    const std::string& path,
    absl::FunctionRef<absl::Status(std::string_view line, uint64_t number)> visit) {
  LineReader lines(path, InputEvents());
  for (Line line; lines.Next(line);) {
    if (line.fault) return ErrorAt(lines.name(), line.number, line.fault);
    TWOHOP_TRY(visit(line.text, line.number));
  }
  return lines.status();
}

}  // namespace twohop
