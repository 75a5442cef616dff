#include "client/reader/edge_reader.h"

#include <fmt/core.h>

#include "client/reader/bytes/file_source.h"
#include "client/reader/bytes/line_reader.h"
#include "client/reader/bytes/sample.h"
#include "client/reader/bytes/text.h"
#include "client/reader/bytes/xml_parser.h"
#include "client/reader/documents/documents.h"
#include "client/reader/edges/edge_output.h"
#include "client/reader/forms/forms.h"
#include "common/times.h"

namespace twohop {
namespace {

absl::Status CheckReadOptions(const ReadOptions& options) {
  for (const std::string& prefix : options.prefixes.value_or(std::array<std::string, 2>())) {
    if (!IsUtf8(prefix)) {
      return absl::InvalidArgumentError("--prefixes must be UTF-8");
    }
  }
  if (ParseCount(options.time_column) == 0) {
    return absl::InvalidArgumentError("--time-column takes a name, or a position counted from 1");
  }
  TWOHOP_TRY(CheckTimeFormat(options.time_format));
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
  const bool detects = out.options().form == RowForm::kDetected;
  if (detects && IsXml(lines.Head())) return ReadXmlGraph(lines, out);
  if (detects && IsJsonDocument(lines.Head())) return ReadJsonDocument(lines, out);
  const Sample sample = TakeSample(lines);
  if (!lines.status().ok()) return lines.status();
  if (detects) {
    if (IsMatrixMarket(sample)) return ReadMatrixMarket(lines, out);
    if (IsPajek(sample)) return ReadPajek(lines, out);
    if (IsGml(sample)) return ReadGml(lines, out);
    if (IsDimacs(sample)) return ReadDimacs(lines, out);
    TWOHOP_TRY(RefuseForeignForm(sample, out));
    if (StartsJson(sample.first_text())) return ReadJsonLines(sample, lines, out);
  }
  TWOHOP_ASSIGN(const RowForm form, DetectRowForm(sample, out));
  if (form == RowForm::kMetis) return ReadMetis(lines, out);
  if (form == RowForm::kAdjacency) return ReadAdjacencyList(sample, lines, out);
  return ReadTable(sample, lines, out);
}

class IdleSink : public EdgeSink {
 public:
  absl::Status OnEdge(std::string_view /*source*/, std::string_view /*target*/) override {
    return absl::OkStatus();
  }
  absl::Status OnChange(const RowChange& /*change*/) override { return absl::OkStatus(); }
  void OnNotice(std::string_view /*notice*/) override {}
};

// Reads the whole file and sends nothing. Any other fault is left for the real reading to report.
Survey SurveyFile(const std::string& path, ReadOptions options) {
  options.skip_bad_lines = true;
  IdleSink sink;
  LineReader lines(path, InputEvents(), options.member);
  EdgeOutput out(lines.name(), options, sink);
  Survey survey;
  out.RecordIn(survey);
  ReadAnyForm(lines, out).IgnoreError();
  return survey;
}

}  // namespace

absl::StatusOr<ReadSummary> ReadEdges(const std::string& path, const ReadOptions& options,
                                      EdgeSink& sink) {
  TWOHOP_TRY(CheckReadOptions(options));
  LineReader lines(
      path,
      {.on_wait = [&] { return sink.OnWait(); },
       .on_progress = [&](uint64_t done, uint64_t total) { sink.OnProgress(done, total); },
       .on_notice = [&](std::string_view notice) { sink.OnNotice(notice); }},
      options.member);
  std::function<Survey()> survey;
  if (CanReadTwice(path)) survey = [&] { return SurveyFile(path, options); };
  EdgeOutput out(lines.name(), options, sink, survey);
  const absl::StatusOr<std::string> form = ReadAnyForm(lines, out);
  // A form's reader sees an input failure as an early end of file, so that failure is the real one.
  if (!lines.status().ok()) return lines.status();
  if (!form.ok()) return form.status();
  if (out.edges() == 0 && out.bad_lines() > 0 && !options.skip_bad_lines) {
    return out.Error(1,
                     "every row lacks its source or its target; pass --columns A,B to read others");
  }
  if (out.edges() == 0) out.Notice(0, "the file holds no edges");
  return ReadSummary{
      .description = fmt::format("{}, {}{}", lines.Describe(), *form, out.Describe()),
      .edges = out.edges(),
      .deletions = out.deletions(),
      .bad_lines = out.bad_lines()};
}

}  // namespace twohop
