// The commands that change the graph: ingest, delete and delete-vertex.

#include "client/cli/commands/edge_files.h"
#include "client/cli/commands/query_flags.h"
#include "client/cli/commands/sending.h"
#include "client/cli/output/messages.h"
#include "client/reader/edge_reader.h"
#include "common/plain_number.h"
#include "common/times.h"

namespace twohop {
namespace {

const auto kStart = std::chrono::steady_clock::now();

struct SettleFlag {
  explicit SettleFlag(Flags& flags) {
    flags.Switch("--no-settle", skip, "Do not wait for pending lazy updates at the end");
  }

  bool skip = false;
};

struct IncrementalFlag {
  explicit IncrementalFlag(Flags& flags) {
    flags.Switch("--incremental", given, "Update the sketches edge by edge; never load in bulk");
  }

  bool given = false;
};

class SendingSink : public EdgeSink {
 public:
  // What becomes of a row that says nothing else.
  enum class Rows : uint8_t { kInsert, kDelete, kPassOver };

  SendingSink(Ingester& ingester, Rows rows, bool is_checked)
      : ingester_(&ingester), rows_(rows), is_checked_(is_checked) {}

  absl::Status OnEdge(std::string_view source, std::string_view target) override {
    ++edges_;
    if (rows_ == Rows::kInsert) return ingester_->Add(source, target);
    return rows_ == Rows::kDelete ? ingester_->Delete(source, target) : absl::OkStatus();
  }
  absl::Status OnChange(const RowChange& change) override {
    ++edges_;
    if (change.kind == ChangeKind::kDelete) return ingester_->Delete(change.source, change.target);
    if (change.kind == ChangeKind::kDeleteVertex) return ingester_->DeleteVertex(change.source);
    return ingester_->Add(change.source, change.target, TimeOf(change));
  }
  absl::Status OnIntegers(const IntegerRow& row) override {
    const auto [source, target] = row.numbers;
    if (rows_ != Rows::kInsert || source == kNotPlain || target == kNotPlain)
      return EdgeSink::OnIntegers(row);
    ++edges_;
    return row.time ? ingester_->Add(source, target, TimeOf(row)) : ingester_->Add(source, target);
  }
  bool OnEveryRowMatters() override { return is_checked_; }
  absl::Status OnWait() override { return ingester_->Flush(); }
  void OnNotice(std::string_view notice) override {
    progress_.Clear();
    Notice(notice);
  }
  void OnProgress(uint64_t done, uint64_t total) override { progress_.Show(done, total, edges_); }

 private:
  static std::chrono::sys_seconds TimeOf(const RowChange& change) {
    return std::chrono::sys_seconds(std::chrono::seconds(SecondOf(change.time.value_or(0))));
  }

  Ingester* ingester_;
  Rows rows_;
  bool is_checked_;
  ProgressBar progress_;
  uint64_t edges_ = 0;
};

void NoticeOfLateEdges(const Client& client, const IngestTotals& totals) {
  if (totals.late == 0) return;
  const absl::StatusOr<v1::StatsResponse> stats = client.Stats();
  if (!stats.ok()) return;
  const bool all = totals.inserted + totals.duplicates + totals.self_loops == 0;
  std::string advice = "to replay earlier history, first run twohop clear";
  if (!stats->settings().event_clock())
    advice = "to replay history, start the daemon with --clock event on an empty graph";
  std::string edges = fmt::format("{} edges were", totals.late);
  if (all || totals.late == 1) edges = all ? "every edge was" : "one edge was";
  Notice(
      fmt::format("{} too old for the window, which now begins at {}; a time with no zone is in "
                  "UTC unless --time-zone names another{}",
                  edges, TextOfTime(stats->horizon()), all ? "; " + advice : ""));
}

void NoticeOfEdgesAhead(const IngestTotals& totals) {
  if (totals.ahead == 0) return;
  Notice(
      fmt::format("{} more than a window ahead of the others, and expired nothing; the clock "
                  "follows such a time "
                  "only if the next row agrees, so check for a mistyped date",
                  totals.ahead == 1 ? "one edge was" : fmt::format("{} edges were", totals.ahead)));
}

// Has `send` feed an ingester with edges or vertices, as `noun` says. It then waits for the
// acknowledgements, settles, and prints the counts that `outcomes` picks.
absl::Status SendChanges(
    const GlobalFlags& global, const Client& client, const SettleFlag& settle,
    const IngestOptions& options, const char* noun, absl::FunctionRef<absl::Status(Ingester&)> send,
    absl::FunctionRef<Fields(const IngestTotals&, const Field& seconds)> outcomes) {
  TWOHOP_ASSIGN(Ingester ingester, client.Ingest(options));
  TWOHOP_TRY(SendAndFinish(ingester, noun, send));
  const IngestTotals totals = ingester.totals();
  NoticeOfLateEdges(client, totals);
  NoticeOfEdgesAhead(totals);
  if (!settle.skip)
    TWOHOP_TRY(InContext("every change was acknowledged, but settling failed", ingester.Settle()));

  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - kStart;
  Fields result = outcomes(totals, {"seconds", took.count(), 2});
  result.insert(result.begin(), {"read", totals.acknowledged()});
  return global.PrintOne(result);
}

absl::Status RunEdgeFiles(const GlobalFlags& global, const FileFlags& files, ReadOptions options,
                          SendingSink::Rows rows, bool incremental, const SettleFlag& settle,
                          const RetryFlag& retry) {
  if (files.dry_run) return PreviewFiles(global.format(), files.paths, options);
  const bool deleting = rows != SendingSink::Rows::kInsert;
  TWOHOP_ASSIGN(const Client client, global.Connect(retry));
  TWOHOP_ASSIGN(const v1::StatsResponse stats, client.Stats());
  const bool keeps_times = !deleting && stats.settings().window_seconds() > 0;
  if (options.ReadsTimes() && !keeps_times)
    Notice("the daemon has no --window, so it keeps no times");
  options.time_use = keeps_times ? TimeUse::kWindow : TimeUse::kNone;
  options.directed = stats.settings().directed();
  TWOHOP_ASSIGN(const uint64_t edges, CheckEdgeFiles(files.paths, options));

  uint64_t bad_lines = 0;
  const auto send = [&](Ingester& ingester) {
    for (const std::string& path : files.paths) {
      SendingSink sink(ingester, rows, CanCheck(path));
      TWOHOP_ASSIGN(const ReadSummary summary, ReadEdges(path, options, sink));
      bad_lines += summary.bad_lines;
    }
    return absl::OkStatus();
  };
  const auto outcomes = [&](const IngestTotals& totals, const Field& seconds) {
    const Fields deletions = {{"deleted", totals.deleted + totals.deleted_vertices},
                              {"missing", totals.missing + totals.missing_vertices}};
    Fields fields = deleting ? deletions
                             : Fields{{"inserted", totals.inserted},
                                      {"duplicates", totals.duplicates},
                                      {"self_loops", totals.self_loops}};
    if (options.skip_bad_lines || bad_lines > 0) fields.push_back({"bad_lines", bad_lines});
    fields.push_back(seconds);
    // These come last, so that the columns of --csv that scripts know stay where they are.
    if (!deleting) fields.insert(fields.end(), deletions.begin(), deletions.end());
    if (!deleting)
      fields.insert(fields.end(), {{"late", totals.late}, {"expired", totals.expired}});
    return fields;
  };
  const IngestOptions ingest = {.backlog_edges = incremental ? 0 : edges};
  return SendChanges(global, client, settle, ingest, "edges", send, outcomes);
}

absl::Status RunIngest(const GlobalFlags& global, const FileFlags& files,
                       const IncrementalFlag& incremental, const SettleFlag& settle,
                       const RetryFlag& retry) {
  return RunEdgeFiles(global, files, files.read, SendingSink::Rows::kInsert, incremental.given,
                      settle, retry);
}

// Every row is deleted, unless the options pick some by their action.
absl::Status RunDelete(const GlobalFlags& global, const FileFlags& files, const SettleFlag& settle,
                       const RetryFlag& retry) {
  ReadOptions options = files.read;
  options.time_use = TimeUse::kNone;
  options.ignore_actions = options.action_column.empty() && options.delete_on.empty();
  const auto rows =
      options.ignore_actions ? SendingSink::Rows::kDelete : SendingSink::Rows::kPassOver;
  return RunEdgeFiles(global, files, options, rows, /*incremental=*/true, settle, retry);
}

absl::Status RunDeleteVertex(const GlobalFlags& global, const VertexFlags& vertices,
                             const SettleFlag& settle, const RetryFlag& retry) {
  const auto send = [&](Ingester& ingester) {
    return vertices.ForEach([&](const std::string& id) { return ingester.DeleteVertex(id); });
  };
  const auto outcomes = [](const IngestTotals& totals, const Field& seconds) {
    return Fields{{"deleted", totals.deleted_vertices},
                  {"missing", totals.missing_vertices},
                  {"edges", totals.edges_of_deleted_vertices},
                  seconds};
  };
  TWOHOP_ASSIGN(const Client client, global.Connect(retry));
  return SendChanges(global, client, settle, {}, "vertices", send, outcomes);
}

}  // namespace

void AddChangeCommands(Commands& commands) {
  commands.Add("ingest", "Stream edge files into the graph", RunIngest);
  commands.Add("delete", "Remove the edges in these files; their ends stay", RunDelete);
  commands.Add("delete-vertex", "Remove vertices, with their edges, ids and tags", RunDeleteVertex);
}

}  // namespace twohop
