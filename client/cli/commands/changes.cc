// ingest, delete and delete-vertex.

#include <chrono>

#include <fmt/core.h>

#include "client/cli/commands/asking.h"
#include "client/cli/commands/commands.h"
#include "client/cli/progress_bar.h"
#include "common/status.h"

namespace twohop {
namespace {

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

absl::Status SendFiles(const Invocation& given, Ingester& ingester, uint64_t& bad_lines) {
  ReadOptions options = given.read;
  options.directed = ingester.settings().directed();
  SendingSink sink(ingester, given.command == "delete");
  for (const std::string& path : given.operands) {
    TWOHOP_ASSIGN(const ReadSummary summary, ReadEdges(path, options, sink));
    bad_lines += summary.bad_lines;
  }
  return absl::OkStatus();
}

absl::Status RunChanges(const Invocation& given, const Client& client,
                        Fields (*outcomes)(const IngestTotals&)) {
  const auto start = std::chrono::steady_clock::now();
  const bool of_vertices = given.command == "delete-vertex";
  TWOHOP_ASSIGN(Ingester ingester, client.Ingest());
  uint64_t bad_lines = 0;
  absl::Status status =
      of_vertices
          ? ForEachId(given, 1, [&](const std::string& id) { return ingester.DeleteVertex(id); })
          : SendFiles(given, ingester, bad_lines);

  // The changes before a bad line are good, and are seen through.
  absl::Status finished = ingester.Finish();
  if (absl::IsDataLoss(finished)) return finished;
  status.Update(finished);
  const IngestTotals totals = ingester.totals();
  if (!status.ok()) {
    return {status.code(),
            fmt::format("{} ({} {} were acknowledged; running it again is safe)", MessageOf(status),
                        totals.acknowledged(), of_vertices ? "vertices" : "edges")};
  }
  if (!given.no_settle)
    TWOHOP_TRY(InContext("every change was acknowledged, but settling failed", ingester.Settle()));

  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
  Fields result = outcomes(totals);
  result.insert(result.begin(), {"read", totals.acknowledged()});
  if (given.read.skip_bad_lines) result.push_back({"bad_lines", bad_lines});
  result.push_back({"seconds", took.count(), 2});
  return WriteOut(Printer(given.format).One(result));
}

}  // namespace

absl::Status RunIngest(const Invocation& given, const Client& client) {
  return RunChanges(given, client, [](const IngestTotals& totals) {
    return Fields{{"inserted", totals.inserted},
                  {"duplicates", totals.duplicates},
                  {"self_loops", totals.self_loops}};
  });
}

absl::Status RunDelete(const Invocation& given, const Client& client) {
  return RunChanges(given, client, [](const IngestTotals& totals) {
    return Fields{{"deleted", totals.deleted}, {"missing", totals.missing}};
  });
}

absl::Status RunDeleteVertex(const Invocation& given, const Client& client) {
  return RunChanges(given, client, [](const IngestTotals& totals) {
    return Fields{{"deleted", totals.deleted_vertices},
                  {"missing", totals.missing_vertices},
                  {"edges", totals.edges_of_deleted_vertices}};
  });
}

}  // namespace twohop
