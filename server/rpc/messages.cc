#include "server/rpc/messages.h"

#include <algorithm>
#include <string>

namespace twohop {

grpc::Status ToGrpc(const absl::Status& status) {
  // A longer text would reach the client as an error about the size of the metadata.
  constexpr size_t kMostBytes = 1024;
  return {static_cast<grpc::StatusCode>(status.code()),
          std::string(status.message().substr(0, kMostBytes))};
}

v1::IngestRequest AsIngestRequest(const v1::DeleteRequest& request) {
  v1::IngestRequest ingest;
  v1::EdgeBatch& rows = *ingest.mutable_edges() = request.edges();
  const auto add_vertices = [&](auto& texts, auto& numbers) {
    if (texts.empty()) {
      for (const uint64_t number : std::exchange(numbers, {})) texts.Add(std::to_string(number));
    }
    texts.MergeFrom(request.vertices());
  };
  ingest.mutable_actions()->Resize(rows.sources_size() + rows.source_numbers_size(),
                                   v1::ACTION_DELETE);
  if (request.vertices().empty()) return ingest;
  add_vertices(*rows.mutable_sources(), *rows.mutable_source_numbers());
  add_vertices(*rows.mutable_targets(), *rows.mutable_target_numbers());
  ingest.mutable_actions()->Resize(ingest.actions_size() + request.vertices_size(),
                                   v1::ACTION_DELETE_VERTEX);
  return ingest;
}

void Fill(const Position& position, v1::Header& header) {
  header.set_sequence(position.sequence);
  header.set_settled(position.settled);
}

void Fill(const EdgeCounts& counts, v1::EdgeCounts& message) {
  message.set_inserted(counts.inserted);
  message.set_duplicates(counts.duplicates);
  message.set_self_loops(counts.self_loops);
  message.set_deleted(counts.deleted);
  message.set_missing(counts.missing);
  message.set_deleted_vertices(counts.deleted_vertices);
  message.set_missing_vertices(counts.missing_vertices);
  message.set_edges_of_deleted_vertices(counts.edges_of_deleted_vertices);
}

void Fill(const RankedVertex& vertex, v1::RankedVertex& message) {
  message.set_vertex(vertex.id);
  message.set_score(vertex.score);
}

v1::Settings SettingsOf(const Graph& graph, const DaemonOptions& options) {
  v1::Settings settings;
  settings.set_directed(graph.options().directed);
  settings.set_phi(graph.options().phi);
  settings.set_k(graph.options().k);
  settings.set_registers(graph.options().registers);
  settings.set_seed(graph.options().seed);
  settings.set_shards(graph.options().shards);
  settings.set_top_capacity(graph.options().top_capacity);
  settings.set_in_memory(options.in_memory);
  settings.set_idle_settle(options.idle_settle);
  settings.set_kafka_topic(options.kafka.topic);
  settings.set_partition(graph.options().partition);
  settings.set_partitions(graph.options().partitions);
  return settings;
}

void Fill(const Graph& graph, const DaemonOptions& options, v1::StatsResponse& response) {
  const GraphStats stats = graph.Stats();
  Fill(stats.position, *response.mutable_header());
  response.set_vertices(stats.vertices);
  response.set_edges(stats.edges);
  response.set_pending_red_edges(stats.pending_red_edges);
  response.set_pending_repairs(stats.pending_repairs);

  *response.mutable_settings() = SettingsOf(graph, options);

  v1::Limits& limits = *response.mutable_limits();
  limits.set_max_message_bytes(options.limits.max_message_bytes);
  limits.set_max_batch_edges(options.limits.max_batch_edges);
  limits.set_max_query_vertices(options.limits.max_query_vertices);
}

}  // namespace twohop
