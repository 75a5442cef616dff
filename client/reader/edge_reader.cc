#include "client/reader/edge_reader.h"

#include <fmt/core.h>

#include "client/reader/bytes/line_reader.h"
#include "client/reader/bytes/sample.h"
#include "client/reader/bytes/text.h"
#include "client/reader/edges/edge_output.h"
#include "client/reader/forms/forms.h"

namespace twohop {
namespace {

absl::Status CheckReadOptions(const ReadOptions& options) {
  for (const std::string& prefix : options.prefixes.value_or(std::array<std::string, 2>())) {
    if (!IsUtf8(prefix)) {
      return absl::InvalidArgumentError("--prefixes must be UTF-8");
    }
  }
  if (!options.columns) return absl::OkStatus();
  for (const std::string& column : *options.columns) {
    if (column.empty() || ParseCount(column) == 0) {
      return absl::InvalidArgumentError("--columns takes two names, or positions counted from 1");
    }
  }
  return absl::OkStatus();
}

// Reads the edges in whichever form the file has, and returns that form in words.
absl::StatusOr<std::string> ReadAnyForm(LineReader& lines, EdgeOutput& out) {
  const Sample sample = TakeSample(lines);
  if (!lines.status().ok()) return lines.status();
  if (IsMatrixMarket(sample)) return ReadMatrixMarket(lines, out);
  if (IsPajek(sample)) return ReadPajek(lines, out);
  TWOHOP_TRY(RefuseForeignForm(sample, out));
  if (IsJsonLines(sample)) return ReadJsonLines(lines, out);
  return ReadTable(sample, lines, out);
}

}  // namespace

absl::StatusOr<ReadSummary> ReadEdges(const std::string& path, const ReadOptions& options,
                                      EdgeSink& sink) {
  TWOHOP_TRY(CheckReadOptions(options));
  LineReader lines(
      path, {.on_wait = [&] { return sink.OnWait(); },
             .on_progress = [&](uint64_t done, uint64_t total) { sink.OnProgress(done, total); },
             .on_notice = [&](std::string_view notice) { sink.OnNotice(notice); }});
  EdgeOutput out(lines.name(), options, sink);
  const absl::StatusOr<std::string> form = ReadAnyForm(lines, out);
  // A form's reader sees an input failure as an early end of file, so that failure is the real one.
  if (!lines.status().ok()) return lines.status();
  if (!form.ok()) return form.status();
  if (out.edges() == 0) out.Notice(0, "the file holds no edges");
  return ReadSummary{
      .description = fmt::format("{}, {}{}", lines.Describe(), *form, out.Describe()),
      .edges = out.edges(),
      .bad_lines = out.bad_lines()};
}

}  // namespace twohop
