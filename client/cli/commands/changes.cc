// The commands that change the graph: ingest, delete and delete-vertex.

#include <absl/strings/str_split.h>

#include "client/cli/commands/query_flags.h"
#include "client/cli/output/progress_bar.h"
#include "client/reader/edge_estimate.h"
#include "client/reader/edge_reader.h"

namespace twohop {
namespace {

absl::StatusOr<std::array<std::string, 2>> ParseTwo(const std::string& text) {
  const std::vector<std::string> parts = absl::StrSplit(text, ',');
  if (parts.size() == 2) return std::array{parts[0], parts[1]};
  return absl::InvalidArgumentError("expected two values with a comma between, not '" + text + "'");
}

struct FileFlags {
  explicit FileFlags(Flags& flags) {
    flags.Operands("FILE", paths, "Edge files, compressed or not; - is standard input").Required();
    flags.Add("--columns", "A,B", "", read.columns, "Source and target, by name or position",
              ParseTwo);
    const Flag header = flags.Switch("--header", [&] { read.header = true; }, "Row 1 is a header");
    flags.Switch("--no-header", [&] { read.header = false; }, "Row 1 is an edge").Excludes(header);
    flags.Add("--prefixes", "A,B", "", read.prefixes, "Put before sources and targets", ParseTwo);
    flags.Switch("--skip-bad-lines", read.skip_bad_lines, "Count bad lines and go on");
    flags.Switch("--dry-run", dry_run, "Show how the files will be read; needs no daemon");
  }

  std::vector<std::string> paths;
  ReadOptions read;
  bool dry_run = false;
};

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

class PreviewSink : public EdgeSink {
 public:
  absl::Status OnEdge(std::string_view source, std::string_view target) override {
    constexpr size_t kEdgesShown = 5;
    if (first_edges.size() < kEdgesShown) {
      first_edges.push_back({{"source", std::string(source)}, {"target", std::string(target)}});
    }
    self_loops += source == target ? 1 : 0;
    return absl::OkStatus();
  }
  void OnNotice(std::string_view notice) override { Notice(notice); }

  Rows first_edges;
  uint64_t self_loops = 0;
};

absl::Status PreviewFiles(Format format, const FileFlags& files) {
  for (const std::string& path : files.paths) {
    PreviewSink sink;
    TWOHOP_ASSIGN(const ReadSummary summary, ReadEdges(path, files.read, sink));
    const std::string counts = Printer(format).One({{"file", path},
                                                    {"form", summary.description},
                                                    {"read", summary.edges},
                                                    {"self_loops", sink.self_loops},
                                                    {"bad_lines", summary.bad_lines}});
    const char* gap = format == Format::kJson ? "" : "\n";
    TWOHOP_TRY(WriteOut(counts + gap + Printer(format).Many(sink.first_edges) + gap));
  }
  return absl::OkStatus();
}

class SendingSink : public EdgeSink {
 public:
  SendingSink(Ingester& ingester, bool deleting) : ingester_(&ingester), deleting_(deleting) {}

  absl::Status OnEdge(std::string_view source, std::string_view target) override {
    ++edges_;
    return deleting_ ? ingester_->Delete(source, target) : ingester_->Add(source, target);
  }
  absl::Status OnWait() override { return ingester_->Flush(); }
  void OnNotice(std::string_view notice) override {
    progress_.Clear();
    Notice(notice);
  }
  void OnProgress(uint64_t done, uint64_t total) override { progress_.Show(done, total, edges_); }

 private:
  Ingester* ingester_;
  bool deleting_;
  ProgressBar progress_;
  uint64_t edges_ = 0;
};

// Has `send` feed an ingester with edges or vertices, as `noun` says. It then waits for the
// acknowledgements, settles, and prints the counts that `outcomes` picks.
absl::Status SendChanges(const GlobalFlags& global, const SettleFlag& settle,
                         const RetryFlag& retry, const IngestOptions& options, const char* noun,
                         absl::FunctionRef<absl::Status(Ingester&)> send,
                         absl::FunctionRef<Fields(const IngestTotals&)> outcomes) {
  TWOHOP_ASSIGN(const Client client, global.Connect(retry));
  const auto start = std::chrono::steady_clock::now();
  TWOHOP_ASSIGN(Ingester ingester, client.Ingest(options));
  absl::Status status = send(ingester);

  // Even after a bad line, the changes before it are sent and acknowledged.
  absl::Status finished = ingester.Finish();
  if (absl::IsDataLoss(finished)) return finished;
  status.Update(finished);
  const IngestTotals totals = ingester.totals();
  if (!status.ok()) {
    return {status.code(), fmt::format("{} ({} {} were acknowledged; running it again is safe)",
                                       MessageOf(status), totals.acknowledged(), noun)};
  }
  if (!settle.skip)
    TWOHOP_TRY(InContext("every change was acknowledged, but settling failed", ingester.Settle()));

  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
  Fields result = outcomes(totals);
  result.insert(result.begin(), {"read", totals.acknowledged()});
  result.push_back({"seconds", took.count(), 2});
  return global.PrintOne(result);
}

template <bool kDeleting>
absl::Status RunEdgeFiles(const GlobalFlags& global, const FileFlags& files,
                          const SettleFlag& settle, const RetryFlag& retry,
                          const IngestOptions& ingest) {
  if (files.dry_run) return PreviewFiles(global.format(), files);
  uint64_t bad_lines = 0;
  const auto send = [&](Ingester& ingester) {
    ReadOptions options = files.read;
    options.directed = ingester.settings().directed();
    SendingSink sink(ingester, kDeleting);
    for (const std::string& path : files.paths) {
      TWOHOP_ASSIGN(const ReadSummary summary, ReadEdges(path, options, sink));
      bad_lines += summary.bad_lines;
    }
    return absl::OkStatus();
  };
  return SendChanges(global, settle, retry, ingest, "edges", send, [&](const IngestTotals& totals) {
    Fields fields = kDeleting ? Fields{{"deleted", totals.deleted}, {"missing", totals.missing}}
                              : Fields{{"inserted", totals.inserted},
                                       {"duplicates", totals.duplicates},
                                       {"self_loops", totals.self_loops}};
    if (files.read.skip_bad_lines) fields.push_back({"bad_lines", bad_lines});
    return fields;
  });
}

absl::Status RunIngest(const GlobalFlags& global, const FileFlags& files,
                       const IncrementalFlag& incremental, const SettleFlag& settle,
                       const RetryFlag& retry) {
  IngestOptions options;
  if (!incremental.given) options.backlog_edges = EstimateEdges(files.paths, files.read);
  return RunEdgeFiles</*kDeleting=*/false>(global, files, settle, retry, options);
}

absl::Status RunDelete(const GlobalFlags& global, const FileFlags& files, const SettleFlag& settle,
                       const RetryFlag& retry) {
  return RunEdgeFiles</*kDeleting=*/true>(global, files, settle, retry, {});
}

absl::Status RunDeleteVertex(const GlobalFlags& global, const VertexFlags& vertices,
                             const SettleFlag& settle, const RetryFlag& retry) {
  const auto send = [&](Ingester& ingester) {
    return vertices.ForEach([&](const std::string& id) { return ingester.DeleteVertex(id); });
  };
  return SendChanges(global, settle, retry, {}, "vertices", send, [](const IngestTotals& totals) {
    return Fields{{"deleted", totals.deleted_vertices},
                  {"missing", totals.missing_vertices},
                  {"edges", totals.edges_of_deleted_vertices}};
  });
}

}  // namespace

void AddChangeCommands(Commands& commands) {
  commands.Add("ingest", "Stream edge files into the graph", RunIngest);
  commands.Add("delete", "Remove the edges in these files; their ends stay", RunDelete);
  commands.Add("delete-vertex", "Remove vertices, with their edges and ids", RunDeleteVertex);
}

}  // namespace twohop
