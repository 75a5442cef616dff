#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include <spdlog/spdlog.h>

#include "common/status.h"
#include "server/storage/log_writer.h"
#include "server/storage/snapshot_scheduler.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/memory_directory.h"
#include "tests/support/requests.h"
#include "tests/support/status_matchers.h"

namespace twohop {

inline std::string RequestOf(std::span<const Change> changes) {
  return IngestRequestOf(changes).SerializeAsString();
}

// Batches of `size` changes, no two of which make the same graph. They delete edges throughout,
// and with `erasing` they delete vertices too.
inline std::vector<Changes> SmallBatches(size_t count, size_t size, bool erasing = false) {
  Changes stream = MessyChanges(12 + count * size / 4, count * size, 1);
  for (Change& change : stream) {
    if (change.kind == Change::kDeleteVertex && !erasing)
      change = {Change::kInsert, change.u, change.u};
  }
  std::vector<Changes> batches;
  for (size_t i = 0; i < count; ++i) {
    const auto part = std::span(stream).subspan(i * size, size);
    batches.emplace_back(part.begin(), part.end())
        .push_back({Change::kInsert, "batch", "b" + std::to_string(i)});
    if (erasing && i % 4 == 2)
      batches.back().push_back({Change::kDeleteVertex, "b" + std::to_string(i - 1)});
  }
  return batches;
}

inline MemoryDirectory::Files FilesIn(const std::filesystem::path& folder) {
  MemoryDirectory::Files files;
  for (const auto& entry : std::filesystem::directory_iterator(folder))
    files[entry.path().filename()] = ReadFile(entry.path());
  return files;
}

inline RecoveryOptions SmallGraph() { return {.graph = {.registers = 64, .top_capacity = 4}}; }

// A graph and its log, driven step by step as LocalLog drives them.
struct StoredGraph {
  static absl::StatusOr<StoredGraph> Open(Directory& directory,
                                          const RecoveryOptions& options = SmallGraph(),
                                          uint64_t snapshot_log_bytes = UINT64_MAX) {
    spdlog::set_level(spdlog::level::off);
    TWOHOP_ASSIGN(Recovered recovered, Recover(directory, options));
    TWOHOP_ASSIGN(LogWriter log, LogWriter::Open(directory, recovered.header));
    static WriteObserver unobserved;
    auto snapshots =
        std::make_unique<SnapshotScheduler>(directory, recovered, unobserved, snapshot_log_bytes);
    TWOHOP_TRY(snapshots->FinishErasing());
    return StoredGraph{std::move(recovered.graph), std::make_unique<LogWriter>(std::move(log)),
                       std::move(snapshots), recovered.header.graph_id};
  }

  absl::Status Commit(std::span<const Changes> batches) const {
    std::vector<std::string> requests;
    for (const Changes& batch : batches) requests.push_back(RequestOf(batch));
    TWOHOP_TRY(
        log->Append(std::vector<std::string_view>(requests.begin(), requests.end())).status());
    for (const Changes& batch : batches) Apply(BatchOf(batch));
    return absl::OkStatus();
  }

  void Apply(const EdgeBatch& batch, const BatchHeader& header = {}) const {
    EXPECT_OK(graph->Apply(batch, header));
    snapshots->OnApplied(batch, header);
  }

  absl::Status Snapshot() const {
    TWOHOP_TRY(log->StartSegment());
    return snapshots->Save().status();
  }

  uint64_t sequence() const { return graph->position().sequence; }

  // Whether the graph is that of the first sequence() of `batches`.
  testing::AssertionResult IsPrefixOf(std::span<const Changes> batches) const {
    if (sequence() > batches.size()) return testing::AssertionFailure() << "too many batches";
    Survivors survivors(graph->options().directed);
    for (const Changes& batch : batches.first(sequence())) survivors.Apply(batch);
    graph->Settle();
    return IsSettledCopyOf(*graph, survivors.AsModel());
  }

  std::unique_ptr<Graph> graph;
  std::unique_ptr<LogWriter> log;
  std::unique_ptr<SnapshotScheduler> snapshots;
  uint64_t graph_id;
};

}  // namespace twohop
