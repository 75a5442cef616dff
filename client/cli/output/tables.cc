#include "client/cli/output/tables.h"

#include <unistd.h>

#include "client/cli/output/csv_field.h"
#include "common/status.h"

namespace twohop {
namespace {

void AppendCsvRow(std::string_view first, std::string_view second, std::optional<uint64_t> time,
                  std::string& out) {
  AppendCsvField(first, out);
  out += ',';
  AppendCsvField(second, out);
  if (time) out += ',' + std::to_string(*time);
  out += '\n';
}

}  // namespace

Rows RowsOf(const VertexTagList& tags) {
  Rows rows;
  for (const v1::VertexTag& one : tags) {
    rows.push_back({{"vertex", one.vertex()},
                    {"tag", one.tag()},
                    {"time", static_cast<uint64_t>(one.time())}});
  }
  return rows;
}

bool ReadsBack(Format format) { return format == Format::kTable && isatty(STDOUT_FILENO) == 0; }

TablePrinter::TablePrinter(Format format) : reads_back_(ReadsBack(format)), printer_(format) {}

absl::Status TablePrinter::Print(const v1::EdgeBatch& edges) {
  constexpr int kRowsAtOnce = 10'000;
  const bool timed = !edges.times().empty();
  std::string out;
  if (reads_back_ && !std::exchange(headed_, true)) {
    out = kCsvHeader;
    if (timed) out.insert(out.size() - 1, ",time");
  }
  Rows rows;
  for (int i = 0; i < edges.sources_size(); ++i) {
    const auto time = timed ? std::optional<uint64_t>(edges.times().at(i)) : std::nullopt;
    if (reads_back_) {
      AppendCsvRow(edges.sources(i), edges.targets().at(i), time, out);
      continue;
    }
    rows.push_back({{"source", edges.sources(i)}, {"target", edges.targets().at(i)}});
    if (time) rows.back().push_back({"time", *time});
    if (rows.size() == kRowsAtOnce) TWOHOP_TRY(WriteOut(printer_.Many(std::exchange(rows, {}))));
  }
  return WriteOut(out + printer_.Many(rows));
}

absl::Status TablePrinter::Print(const VertexTagList& tags) {
  if (!reads_back_) return WriteOut(printer_.Many(RowsOf(tags)));
  std::string out = std::exchange(headed_, true) ? "" : "vertex,tag,time\n";
  for (const v1::VertexTag& one : tags) AppendCsvRow(one.vertex(), one.tag(), one.time(), out);
  return WriteOut(out);
}

}  // namespace twohop
