#include <unistd.h>

#include <string>
#include <utility>
#include <vector>

#include "client/cli/commands/commands.h"
#include "client/reader/csv_field.h"

namespace twohop {

absl::Status RunExport(const Invocation& given, const Client& client) {
  // Plain export keeps every byte of an id, so that it reads back. A terminal must not get those.
  const bool for_ingest = given.format == Format::kTable && isatty(STDOUT_FILENO) == 0;
  Printer printer(given.format);
  std::string header(kCsvHeader);
  return client.Export([&](const v1::EdgeBatch& edges) {
    if (!for_ingest) {
      std::vector<Fields> rows;
      rows.reserve(edges.sources_size());
      for (int i = 0; i < edges.sources_size(); ++i) {
        rows.push_back({{"source", edges.sources(i)}, {"target", edges.targets().at(i)}});
      }
      return WriteOut(printer.Rows(rows));
    }
    std::string out = std::exchange(header, "");
    for (int i = 0; i < edges.sources_size(); ++i) {
      AppendCsvField(edges.sources(i), out);
      out += ',';
      AppendCsvField(edges.targets().at(i), out);
      out += '\n';
    }
    return WriteOut(out);
  });
}

}  // namespace twohop
