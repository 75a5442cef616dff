#include "server/rpc/messages.h"

#include <string>

#include "core/engine/engine.h"

namespace twohop {

grpc::Status ToGrpc(const absl::Status& status) {
  // A longer text would reach the client as an error about the size of the metadata.
  constexpr size_t kMaxBytes = 1024;
  return {static_cast<grpc::StatusCode>(status.code()),
          std::string(status.message().substr(0, kMaxBytes))};
}

grpc::ByteBuffer BufferOf(const google::protobuf::Message& message) {
  const grpc::Slice slice(message.ByteSizeLong());
  message.SerializeWithCachedSizesToArray(const_cast<uint8_t*>(slice.begin()));
  return {&slice, 1};
}

std::string_view AuthorizationIn(const Metadata& metadata) {
  const auto header = metadata.find("authorization");
  if (header == metadata.end()) return {};
  return {header->second.data(), header->second.size()};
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
  message.set_late(counts.late);
  message.set_expired(counts.expired);
  message.set_ahead(counts.ahead);
  message.set_tagged(counts.tagged);
  message.set_untagged(counts.untagged);
  message.set_unchanged_tags(counts.unchanged_tags);
}

void Fill(const RankedVertex& vertex, v1::RankedVertex& message) {
  message.set_vertex(vertex.id);
  message.set_score(vertex.score);
}

void Fill(const VertexTag& tag, v1::VertexTag& message) {
  message.set_vertex(tag.id);
  message.set_tag(tag.tag);
  message.set_time(tag.time);
}

void Fill(const WalkParameters& walk, v1::WalkParameters& message) {
  message.set_first_damping(walk.first_damping);
  message.set_second_damping(walk.second_damping);
  message.set_third_damping(walk.third_damping);
  message.set_width(walk.width);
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
  settings.set_sketch_direction(
      graph.options().sketch_direction == Direction::kIn ? v1::DIRECTION_IN : v1::DIRECTION_OUT);
  if (const Window window = Engine::Of(graph).window().window; window.seconds > 0) {
    settings.set_window_seconds(window.seconds);
    settings.set_window_step_seconds(window.step);
    settings.set_event_clock(window.clock == Window::Clock::kEvent);
  }
  return settings;
}

}  // namespace twohop
