#include "client/reader/edge_reader.h"

#include <unistd.h>

#include <fmt/core.h>

#include "client/reader/documents/documents.h"
#include "client/reader/forms/forms.h"
#include "client/reader/tag_lists.h"

namespace twohop {
namespace {

// Names a form of text that would be misread as pairs, by its first line.
std::string_view ForeignForm(std::string_view line) {
  std::string start = LowerAscii(line);
  std::erase_if(start, IsBlank);
  for (const auto& [opening, form] :
       {std::pair("<!doctypehtml", "an HTML page"),
        {"<html", "an HTML page"},
        {"versionhttps://git-lfs", "a Git LFS pointer, until you run 'git lfs pull'"},
        {"digraph", "Graphviz DOT"},
        {"strictdigraph", "Graphviz DOT"},
        {"strictgraph", "Graphviz DOT"},
        {"nodedef>", "GDF"},
        {"dln=", "UCINET DL"},
        {"@prefix", "RDF Turtle"}}) {
    if (start.starts_with(opening)) return form;
  }
  if (start == "dl") return "UCINET DL";
  if (start.starts_with('<') && line.ends_with(" .")) return "RDF N-Triples";
  const bool is_dot = start.starts_with("graph") && start.find('{') != std::string::npos &&
                      (start.ends_with('{') || start.find("--") != std::string::npos);
  return is_dot ? "Graphviz DOT" : "";
}

absl::StatusOr<std::string> ReadTags(LineReader& lines, EdgeOutput& out) {
  const Sample sample = TakeSample(lines);
  TWOHOP_TRY(lines.status());
  if (sample.first_text().starts_with('{')) return ReadJsonLines(sample, lines, out);
  return IsTableOfTags(sample, out.options()) ? ReadTable(sample, lines, out)
                                              : ReadListOfTags(lines, out);
}

// Reads the edges in whichever form the file has, and returns that form in words.
absl::StatusOr<std::string> ReadAnyForm(LineReader& lines, EdgeOutput& out) {
  if (lines.workbook() != nullptr) return ReadWorkbook(lines, out);
  if (out.options().tag) return ReadTags(lines, out);
  const bool detects = out.options().form == RowForm::kDetected;
  if (detects && IsXml(lines.Head())) return ReadXmlGraph(lines, out);
  if (detects && IsJsonDocument(lines.Head())) return ReadJsonDocument(lines, out);
  const Sample sample = TakeSample(lines);
  TWOHOP_TRY(lines.status());
  if (detects) {
    if (IsMatrixMarket(sample)) return ReadMatrixMarket(lines, out);
    if (IsPajek(sample)) return ReadPajek(lines, out);
    if (IsGml(sample)) return ReadGml(lines, out);
    if (IsDimacs(sample)) return ReadDimacs(lines, out);
    if (const std::string_view form = ForeignForm(sample.first_text()); !form.empty()) {
      return out.Error(sample.first_number(),
                       fmt::format("this is {}; twohop needs an edge list", form));
    }
    if (StartsJson(sample.first_text())) return ReadJsonLines(sample, lines, out);
  }
  TWOHOP_ASSIGN(const RowForm form, DetectRowForm(sample, out));
  if (form == RowForm::kMetis) return ReadMetis(lines, out);
  if (form == RowForm::kAdjacency) return ReadAdjacencyList(sample, lines, out);
  return ReadTable(sample, lines, out);
}

// Counts edges and the bytes that they came from, and ends the reading once it has seen enough.
struct CheckingSink : EdgeSink {
  absl::Status OnEdge(std::string_view /*source*/, std::string_view /*target*/) override {
    return ++edges < enough ? absl::OkStatus() : absl::CancelledError();
  }
  absl::Status OnChange(const RowChange& /*change*/) override { return OnEdge("", ""); }
  bool OnEveryRowMatters() override {
    enough = UINT64_MAX;
    return false;
  }
  void OnProgress(uint64_t done, uint64_t total) override {
    share = total == 0 ? 1 : static_cast<double>(done) / static_cast<double>(total);
  }

  uint64_t enough = 1 << 17;  // So many span several of the blocks that a decompressor reads ahead.
  uint64_t edges = 0;
  double share = 1;
};

}  // namespace

absl::StatusOr<ReadSummary> ReadEdges(const std::string& path, const ReadOptions& options,
                                      EdgeSink& sink) {
  if (options.prefixes && !std::ranges::all_of(*options.prefixes, IsUtf8))
    return absl::InvalidArgumentError("--prefixes must be UTF-8");
  EdgeOutput out(FileName(path), options, sink);
  InputEvents events = {
      .on_wait = [&] { return sink.OnWait(); },
      .on_progress = [&](uint64_t done, uint64_t total) { sink.OnProgress(done, total); },
      .on_notice = [&](std::string_view notice) { out.Notice(0, notice); }};
  if (options.skip_bad_lines) {
    events.on_bad_text = [&](uint64_t line) {
      return out.BadLine(line, "the line is not UTF-8; --encoding names another encoding");
    };
  }
  LineReader lines(path, events, options.member, options.encoding);
  const absl::StatusOr<std::string> form = ReadAnyForm(lines, out);
  // A form's reader sees an input failure as an early end of file, so that failure is the real one.
  TWOHOP_TRY(lines.status());
  TWOHOP_TRY(form.status());
  return out.Finish(lines.Describe() + *form);
}

bool CanCheck(const std::string& path) { return CanReadTwice(path == "-" ? "/dev/stdin" : path); }

absl::StatusOr<uint64_t> CheckEdgeFiles(std::span<const std::string> paths, ReadOptions options) {
  const off_t stdin_offset = lseek(STDIN_FILENO, 0, SEEK_CUR);
  double edges = 0;
  for (const std::string& path : paths) {
    if (!CanCheck(path)) continue;
    CheckingSink sink;
    if (options.earliest_time) sink.OnEveryRowMatters();
    const absl::StatusOr<ReadSummary> summary = ReadEdges(path, options, sink);
    const absl::Status& status = summary.status();
    if (summary.ok()) options.earliest_time = summary->latest_time;
    if (path == "-") lseek(STDIN_FILENO, stdin_offset, SEEK_SET);
    const bool is_unsure = sink.edges == 0 || sink.enough == UINT64_MAX;
    if (!status.ok() && (is_unsure || !ChoicesIn(status).empty())) return status;
    edges += static_cast<double>(sink.edges) / (absl::IsCancelled(status) ? sink.share : 1);
  }
  return std::ranges::all_of(paths, CanCheck) ? static_cast<uint64_t>(edges) : 0;
}

}  // namespace twohop
