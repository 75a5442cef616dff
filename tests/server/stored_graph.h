#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include <spdlog/spdlog.h>

#include "common/status.h"
#include "server/storage/local_log.h"
#include "server/storage/recovery.h"
#include "tests/support/graphs.h"
#include "tests/support/memory_directory.h"
#include "tests/support/requests.h"
#include "tests/support/status_matchers.h"

namespace twohop {

inline std::string RequestOf(std::span<const TextEdge> edges) {
  return IngestRequestOf(edges).SerializeAsString();
}

// Batches of `size` edges, no two of which make the same graph.
inline std::vector<TextEdges> SmallBatches(size_t count, size_t size) {
  const TextEdges stream = MessyStream(12 + count * size / 4, count * size, 1);
  std::vector<TextEdges> batches;
  for (size_t i = 0; i < count; ++i) {
    const auto part = std::span(stream).subspan(i * size, size);
    batches.emplace_back(part.begin(), part.end()).emplace_back("batch", "b" + std::to_string(i));
  }
  return batches;
}

inline RecoveryOptions SmallGraph() { return {.graph = {.registers = 64, .top_capacity = 4}}; }

// A graph and its log, driven step by step as the Writer drives them.
struct StoredGraph {
  static absl::StatusOr<StoredGraph> Open(Directory& directory,
                                          const RecoveryOptions& options = SmallGraph(),
                                          uint64_t snapshot_log_bytes = UINT64_MAX) {
    spdlog::set_level(spdlog::level::off);
    TWOHOP_ASSIGN(Recovered recovered, Recover(directory, options));
    TWOHOP_ASSIGN(auto log, LocalLog::Open(directory, recovered, snapshot_log_bytes));
    return StoredGraph{std::move(recovered.graph), std::move(log), recovered.label.graph_id};
  }

  absl::Status Commit(std::span<const TextEdges> batches) const {
    std::vector<std::string> requests;
    for (const TextEdges& batch : batches) requests.push_back(RequestOf(batch));
    TWOHOP_TRY(log->Append(std::vector<std::string_view>(requests.begin(), requests.end())));
    for (const TextEdges& batch : batches) Load(*graph, batch);
    return absl::OkStatus();
  }

  absl::Status Snapshot() const {
    TWOHOP_TRY(log->Cut());
    return log->SaveSnapshot(*graph).status();
  }

  uint64_t sequence() const { return graph->position().sequence; }

  // Whether the graph is that of the first sequence() of `batches`.
  testing::AssertionResult IsPrefixOf(std::span<const TextEdges> batches) const {
    if (sequence() > batches.size()) return testing::AssertionFailure() << "too many batches";
    TextEdges edges;
    for (const TextEdges& batch : batches.first(sequence())) {
      edges.insert(edges.end(), batch.begin(), batch.end());
    }
    graph->Settle();
    return IsSettledImageOf(*graph, Model(graph->options().directed, edges));
  }

  std::unique_ptr<Graph> graph;
  std::unique_ptr<LocalLog> log;
  uint64_t graph_id;
};

}  // namespace twohop
