#include <chrono>
#include <thread>

#include <fmt/core.h>

#include "client/cli/commands/commands.h"
#include "client/cli/progress_bar.h"
#include "common/status.h"

namespace twohop {
namespace {

class SendingSink : public EdgeSink {
 public:
  explicit SendingSink(Ingester& ingester) : ingester_(&ingester) {}

  absl::Status OnEdge(std::string_view source, std::string_view target) override {
    ++edges_;
    return ingester_->Add(source, target);
  }
  absl::Status OnWait() override { return ingester_->Flush(); }
  void OnNotice(std::string_view notice) override {
    progress_.Clear();
    Notice(notice);
  }
  void OnProgress(uint64_t done, uint64_t total) override { progress_.Show(done, total, edges_); }

 private:
  Ingester* ingester_;
  ProgressBar progress_;
  uint64_t edges_ = 0;
};

// Returns the number of bad lines skipped.
absl::StatusOr<uint64_t> SendFiles(const std::vector<std::string>& paths,
                                   const ReadOptions& options, Ingester& ingester) {
  SendingSink sink(ingester);
  uint64_t bad_lines = 0;
  for (const std::string& path : paths) {
    TWOHOP_ASSIGN(const ReadSummary summary, ReadEdges(path, options, sink));
    bad_lines += summary.bad_lines;
  }
  return bad_lines;
}

absl::Status SettleThroughRestarts(const Client& client, double seconds) {
  const auto give_up = std::chrono::steady_clock::now() + std::chrono::duration<double>(seconds);
  while (true) {
    const absl::Status status = client.Settle().status();
    if (!absl::IsUnavailable(status) || std::chrono::steady_clock::now() > give_up) {
      return InContext("every edge is acknowledged, but settling failed", status);
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
  }
}

}  // namespace

absl::Status RunIngest(const Invocation& given, const Client& client) {
  const auto start = std::chrono::steady_clock::now();
  TWOHOP_ASSIGN(const v1::StatsResponse stats, client.Stats());
  ReadOptions options = given.read;
  options.directed = stats.settings().directed();

  TWOHOP_ASSIGN(Ingester ingester, client.Ingest());
  const absl::StatusOr<uint64_t> bad_lines = SendFiles(given.operands, options, ingester);
  // The edges before a bad line are good, and are seen through.
  absl::Status finished = ingester.Finish();
  const IngestTotals totals = ingester.totals();
  if (absl::IsDataLoss(finished)) return finished;
  if (const absl::Status& status = bad_lines.ok() ? finished : bad_lines.status(); !status.ok()) {
    return {status.code(), fmt::format("{} ({} edges were acknowledged; running it again is safe)",
                                       MessageOf(status), totals.acknowledged())};
  }
  if (!given.no_settle) TWOHOP_TRY(SettleThroughRestarts(client, given.retry_seconds));

  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
  Fields result = {{"read", totals.acknowledged()},
                   {"inserted", totals.inserted},
                   {"duplicates", totals.duplicates},
                   {"self_loops", totals.self_loops}};
  if (options.skip_bad_lines) result.push_back({"bad_lines", *bad_lines});
  result.push_back({"seconds", took.count(), 2});
  return WriteOut(Printer(given.format).One(result));
}

}  // namespace twohop
