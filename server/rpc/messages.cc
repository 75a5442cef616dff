#include "server/rpc/messages.h"

#include <string>

#include <fmt/core.h>

namespace twohop {

grpc::Status ToGrpc(const absl::Status& status) {
  // A longer text would reach the client as an error about the size of the metadata.
  constexpr size_t kMostBytes = 1024;
  return {static_cast<grpc::StatusCode>(status.code()),
          std::string(status.message().substr(0, kMostBytes))};
}

absl::StatusOr<Mode> ModeOf(v1::Mode mode) {
  switch (mode) {
    case v1::MODE_UNSPECIFIED:
    case v1::MODE_AUTO:
      return Mode::kAuto;
    case v1::MODE_SKETCH:
      return Mode::kSketch;
    case v1::MODE_EXACT:
      return Mode::kExact;
    default:
      return absl::InvalidArgumentError(fmt::format("there is no mode {}", static_cast<int>(mode)));
  }
}

void Fill(const Position& position, v1::Header& header) {
  header.set_sequence(position.sequence);
  header.set_settled(position.settled);
}

void Fill(const EdgeCounts& counts, v1::EdgeCounts& message) {
  message.set_inserted(counts.inserted);
  message.set_duplicates(counts.duplicates);
  message.set_self_loops(counts.self_loops);
}

void Fill(const SizeAnswers& sizes, v1::SizeResponse& response) {
  Fill(sizes.position, *response.mutable_header());
  for (const std::optional<SizeAnswer>& answer : sizes.answers) {
    v1::SizeResult& result = *response.add_results();
    if (!answer) continue;
    result.set_found(true);
    result.set_degree(answer->degree);
    result.set_size(answer->size);
    result.set_lower(answer->lower);
    result.set_upper(answer->upper);
    result.set_exact(answer->exact);
  }
}

void Fill(const JaccardAnswers& jaccards, v1::JaccardResponse& response) {
  Fill(jaccards.position, *response.mutable_header());
  for (const JaccardAnswer& answer : jaccards.answers) {
    v1::JaccardResult& result = *response.add_results();
    result.set_u_found(answer.u_known);
    result.set_v_found(answer.v_known);
    result.set_jaccard(answer.jaccard);
    result.set_lower(answer.lower);
    result.set_upper(answer.upper);
    result.set_exact(answer.exact);
  }
}

void Fill(const Ranking& ranking, v1::TopResponse& response) {
  Fill(ranking.position, *response.mutable_header());
  for (const RankedVertex& vertex : ranking.vertices) {
    v1::RankedVertex& ranked = *response.add_vertices();
    ranked.set_vertex(vertex.id);
    ranked.set_score(vertex.score);
  }
  response.set_exact(ranking.exact);
  response.set_candidates_cut_off(ranking.candidates_cut_off);
}

void Fill(const Graph& graph, const DaemonOptions& options, v1::StatsResponse& response) {
  const GraphStats stats = graph.Stats();
  Fill(stats.position, *response.mutable_header());
  response.set_vertices(stats.vertices);
  response.set_edges(stats.edges);
  response.set_pending_red_edges(stats.pending_red_edges);

  v1::Settings& settings = *response.mutable_settings();
  settings.set_directed(graph.options().directed);
  settings.set_phi(graph.options().phi);
  settings.set_k(graph.options().k);
  settings.set_registers(graph.options().registers);
  settings.set_seed(graph.options().seed);
  settings.set_shards(graph.options().shards);
  settings.set_top_capacity(graph.options().top_capacity);
  settings.set_in_memory(options.in_memory);
  settings.set_idle_settle(options.idle_settle);

  v1::Limits& limits = *response.mutable_limits();
  limits.set_max_message_bytes(options.limits.max_message_bytes);
  limits.set_max_batch_edges(options.limits.max_batch_edges);
  limits.set_max_query_vertices(options.limits.max_query_vertices);
}

}  // namespace twohop
