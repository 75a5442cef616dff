#include "client/cli/commands/edge_files.h"

#include <absl/strings/str_split.h>
#include <absl/time/time.h>

#include "client/cli/commands/query_flags.h"
#include "client/reader/edge_reader.h"

namespace twohop {
namespace {

absl::StatusOr<std::array<std::string, 2>> ParseTwo(const std::string& text) {
  const std::vector<std::string> parts = absl::StrSplit(text, ',');
  if (parts.size() == 2) return std::array{parts[0], parts[1]};
  return absl::InvalidArgumentError("expected two values with a comma between, not '" + text + "'");
}

absl::StatusOr<RowForm> ParseRowForm(const std::string& text) {
  if (text == "table") return RowForm::kTable;
  if (text == "adjacency") return RowForm::kAdjacency;
  if (text == "metis") return RowForm::kMetis;
  return absl::InvalidArgumentError("expected table, adjacency or metis, not '" + text + "'");
}

class PreviewSink : public EdgeSink {
 public:
  absl::Status OnEdge(std::string_view source, std::string_view target) override {
    if (first_.size() < kRowsShown) return OnChange({source, target});
    if (source == target) ++self_loops;
    return absl::OkStatus();
  }
  absl::Status OnChange(const RowChange& change) override {
    if (change.kind == ChangeKind::kInsert && change.source == change.target) ++self_loops;
    if (first_.size() == kRowsShown) return absl::OkStatus();
    constexpr std::array kActions = {"insert", "delete", "delete_vertex"};
    const std::string time =
        change.time ? absl::FormatTime("%E4Y-%m-%dT%H:%M:%E*SZ", absl::FromUnixMicros(*change.time),
                                       absl::UTCTimeZone())
                    : "";
    first_.push_back({std::string(change.source), std::string(change.target),
                      kActions[static_cast<size_t>(change.kind)], time});
    return absl::OkStatus();
  }
  void OnNotice(std::string_view notice) override { Notice(notice); }

  Rows FirstRows(bool with_actions, bool with_times) const {
    Rows rows;
    for (const auto& [source, target, action, time] : first_) {
      Fields& row = rows.emplace_back(Fields{{"source", source}, {"target", target}});
      if (with_actions) row.push_back({"action", action});
      if (with_times) row.push_back({"time", time});
    }
    return rows;
  }

  uint64_t self_loops = 0;

 private:
  static constexpr size_t kRowsShown = 5;

  std::vector<std::array<std::string, 4>> first_;
};

absl::Status PreviewFile(Format format, const std::string& path, const ReadOptions& options) {
  PreviewSink sink;
  TWOHOP_ASSIGN(const ReadSummary summary, ReadEdges(path, options, sink));
  Fields counts = {{"file", path},
                   {"form", summary.description},
                   {"read", summary.edges},
                   {"self_loops", sink.self_loops},
                   {"bad_lines", summary.bad_lines}};
  if (summary.deletions > 0) counts.push_back({"deletions", summary.deletions});
  const Rows rows = sink.FirstRows(summary.deletions > 0, options.ReadsTimes());
  const char* gap = format == Format::kJson ? "" : "\n";
  return WriteOut(Printer(format).One(counts) + gap + Printer(format).Many(rows) + gap);
}

}  // namespace

absl::StatusOr<std::string> ParseNonEmpty(const std::string& text) {
  if (text.empty()) return absl::InvalidArgumentError("the value is empty");
  return text;
}

void AddTableFlags(Flags& flags, ReadOptions& read) {
  const Flag header = flags.Switch("--header", [&] { read.header = true; }, "Row 1 is a header");
  flags.Switch("--no-header", [&] { read.header = false; }, "Row 1 is not").Excludes(header);
  flags.Add("--member", "NAME", "", read.member,
            "The file in an archive, or the sheet in a workbook", ParseNonEmpty);
  AddEncodingFlag(flags, read.encoding);
  flags.Add("--time-column", "C", "", read.time_column,
            "Each row's time, by name or position; none takes its arrival", ParseNonEmpty);
  flags.Add("--time-format", "F", "", read.times.format, "How times are written, as in %d/%m/%Y",
            ParseTimeFormat);
  flags.Add("--time-unit", "UNIT", "", read.times.unit,
            "What a number counts: d, h, s, ms, us or ns", ParseTimeUnit);
  flags.Add("--time-zone", "NAME", "", read.times.zone,
            "Of times that give none, such as America/New_York", ParseTimeZone);
  flags.Switch("--skip-bad-lines", read.skip_bad_lines, "Count bad lines and go on");
}

FileFlags::FileFlags(Flags& flags) {
  flags.Operands("FILE", paths, "Edge files, compressed or not; - is standard input").Required();
  flags.Add("--columns", "A,B", "", read.columns, "Source and target, by name or position",
            ParseTwo);
  const Flag prefixes =
      flags.Add("--prefixes", "A,B", "", read.prefixes, "Put before sources and targets", ParseTwo);
  flags.Switch("--same-ids", read.same_ids, "Both columns name the same vertices")
      .Excludes(prefixes);
  flags.Add("--form", "FORM", "", read.form,
            "table, adjacency or metis, if the rows do not show it", ParseRowForm);
  AddTableFlags(flags, read);
  const Flag ignore =
      flags.Switch("--ignore-actions", read.ignore_actions, "Take every row, whatever its action");
  flags.Add("--action-column", "C", "", read.action_column, "Says which rows delete", ParseNonEmpty)
      .Excludes(ignore);
  flags
      .Add("--delete-on", "WORD,...", "", read.delete_on, "Only rows with these actions delete",
           ParseDeleteWords)
      .Excludes(ignore);
  flags.Switch("--dry-run", dry_run, "Show how the files will be read; needs no daemon");
}

absl::Status PreviewFiles(Format format, std::span<const std::string> paths,
                          const ReadOptions& options) {
  for (const std::string& path : paths) TWOHOP_TRY(PreviewFile(format, path, options));
  return absl::OkStatus();
}

}  // namespace twohop
