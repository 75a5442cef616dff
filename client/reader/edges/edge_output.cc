#include "client/reader/edges/edge_output.h"

#include <utility>

#include <fmt/core.h>

#include "common/column_names.h"
#include "common/status.h"

namespace twohop {
namespace {

constexpr uint64_t kBadLinesShown = 5;
constexpr std::string_view kMirroredNotice = "mirrored";

// A list of one column has nothing else to tell its header by.
bool IsNameOfIds(std::string_view text) {
  const ColumnName name(text);
  return std::ranges::none_of(text, IsDigit) && (name.names_ids || name.IsIn("ids"));
}

}  // namespace

EdgeOutput::EdgeOutput(std::string file, const ReadOptions& options, EdgeSink& sink)
    : file_(std::move(file)), options_(options), sink_(sink) {
  if (options.prefixes) prefixes_ = *options.prefixes;
  prefixed_ = !prefixes_[0].empty() || !prefixes_[1].empty();
}

absl::Status EdgeOutput::Change(uint64_t line, RowChange change) {
  // Exports have missing values, such as a payment with no payee. Such a row states no edge.
  if (change.source.empty()) return SkipLine(line, "the source id is empty");
  if (change.target.empty()) return SkipLine(line, "the target id is empty");
  if (options_.tag && FirstTime("first tag") && !change.time && IsNameOfIds(change.source)) {
    Notice(line, fmt::format("read {} as a header", Quoted(change.source)));
    return absl::OkStatus();
  }
  if (prefixed_) {
    change.source = ids_[0].assign(prefixes_[0]).append(change.source);
    change.target = ids_[1].assign(prefixes_[1]).append(change.target);
    if (change.kind == ChangeKind::kDeleteVertex) change.target = change.source;
  }
  for (const std::string_view id : {change.source, change.target}) {
    if (Fits(id)) continue;
    return BadLine(line, fmt::format("the id {} is longer than 1,024 bytes", Quoted(id)));
  }
  if (change.time) TWOHOP_TRY(CheckOrder(line, *change.time));
  absl::Status status = Send(change);
  if (!status.ok() || !mirrored_ || change.source == change.target) return status;
  if (FirstTime(kMirroredNotice)) {
    Notice(0, "the file declares its edges undirected, so each is sent in both directions");
  }
  std::swap(change.source, change.target);
  return Send(change);
}

absl::Status EdgeOutput::CheckOrder(uint64_t line, int64_t time) {
  if (!summary_.latest_time) return absl::OkStatus();
  const int64_t latest = std::exchange(*summary_.latest_time, time);
  if (time >= latest) return absl::OkStatus();
  const bool is_first = summary_.edges == summary_.deletions;
  return Stop(
      line,
      fmt::format("the time {} is before {}, {}, so the row would see later edges; {}",
                  TextOfTime(SecondOf(time)),
                  is_first ? "the graph's clock" : "that of an earlier row",
                  TextOfTime(SecondOf(latest)),
                  is_first ? "start a backfill on an empty graph" : "sort the rows by time"),
      {{"--allow-unordered", "only if rows may see the future"}});
}

absl::Status EdgeOutput::Send(const RowChange& change) {
  ++summary_.edges;
  if (change.kind != ChangeKind::kInsert) {
    ++summary_.deletions;
  } else if (!change.time) {
    return sink_.OnEdge(change.source, change.target);
  }
  return sink_.OnChange(change);
}

absl::Status EdgeOutput::DeclareNoColumns(std::string_view form) {
  if (options_.AsksForTimes() || !options_.action_column.empty() || !options_.delete_on.empty())
    return Error(1, fmt::format("the options about times and actions do not apply to {}", form));
  if (options_.columns) Notice(0, fmt::format("--columns does not apply to {}", form));
  if (options_.ReadsTimes() && options_.time_use != TimeUse::kOrder)
    Notice(0, fmt::format("twohop reads no times from {}", form));
  return absl::OkStatus();
}

void EdgeOutput::DeclareDirection(Direction direction) {
  if (std::exchange(direction_, direction) == direction) return;
  mirrored_ = direction == Direction::kSymmetric && options_.directed;
  if (direction == Direction::kDirected && !options_.directed && FirstTime("directed")) {
    Notice(0,
           "the file declares its edges directed, but the graph is undirected; start twohopd "
           "with --directed to keep directions");
  }
}

void EdgeOutput::DeclareIdSpaces(uint64_t line, std::string_view source_space,
                                 std::string_view target_space) {
  if (options_.prefixes || options_.same_ids) return;
  prefixes_ = {fmt::format("{}:", source_space), fmt::format("{}:", target_space)};
  prefixed_ = true;
  Notice(line, fmt::format("the file declares two id spaces, so sources get the prefix {} and "
                           "targets {}; pass --prefixes A,B to choose others",
                           Quoted(prefixes_[0]), Quoted(prefixes_[1])));
}

absl::Status EdgeOutput::BadLine(uint64_t line, std::string_view cause) {
  if (options_.skip_bad_lines) return SkipLine(line, cause);
  return Error(line, fmt::format("{}; pass --skip-bad-lines to go on", cause));
}

absl::Status EdgeOutput::SkipLine(uint64_t line, std::string_view cause) {
  sink_.OnSkip();
  if (++summary_.bad_lines <= kBadLinesShown) Notice(line, fmt::format("skipped: {}", cause));
  if (summary_.bad_lines == kBadLinesShown + 1) Notice(line, "further bad lines are only counted");
  return absl::OkStatus();
}

void EdgeOutput::Notice(uint64_t line, std::string_view text) {
  sink_.OnNotice(line == 0 ? fmt::format("{}: {}", file_, text)
                           : fmt::format("{}:{}: {}", file_, line, text));
}

absl::StatusOr<ReadSummary> EdgeOutput::Finish(const std::string& form) {
  if (summary_.edges == 0 && summary_.bad_lines > 0 && !options_.skip_bad_lines)
    return Error(1, "every row lacks its source or its target; pass --columns A,B to read others");
  if (summary_.edges == 0) Notice(0, fmt::format("the file holds no {}s", options_.noun()));
  std::string& words = summary_.description = form;
  if (prefixed_) words += ", prefixes " + Quoted(prefixes_[0]) + " and " + Quoted(prefixes_[1]);
  if (kinds_.contains(kMirroredNotice)) words += ", both directions";
  return summary_;
}

}  // namespace twohop
