// Conversions between the core's types and the API's that more than one method needs.

#pragma once

#include <algorithm>
#include <map>
#include <span>

#include <grpcpp/support/byte_buffer.h>
#include <grpcpp/support/status.h>
#include <grpcpp/support/string_ref.h>

#include "server/config/daemon_options.h"
#include "server/write/write_path.h"
#include "twohop/graph.h"
#include "twohop/v1/graph_service.pb.h"

namespace twohop {

grpc::Status ToGrpc(const absl::Status& status);
grpc::ByteBuffer BufferOf(const google::protobuf::Message& message);

using Metadata = std::multimap<grpc::string_ref, grpc::string_ref>;
// Returns the value of the "authorization" header, which is empty if there is none.
std::string_view AuthorizationIn(const Metadata& metadata);

void Fill(const Position& position, v1::Header& header);
void Fill(const EdgeCounts& counts, v1::EdgeCounts& message);
void Fill(const RankedVertex& vertex, v1::RankedVertex& message);
void Fill(const VertexTag& tag, v1::VertexTag& message);
void Fill(const WalkParameters& walk, v1::WalkParameters& message);
v1::Settings SettingsOf(const Graph& graph, const DaemonOptions& options);

inline std::vector<std::string_view> ViewsOf(
    const google::protobuf::RepeatedPtrField<std::string>& ids) {
  return {ids.begin(), ids.end()};
}

void FillInterval(const auto& answer, auto& result) {
  result.set_lower(answer.lower);
  result.set_upper(answer.upper);
  result.set_exact(answer.exact);
}

// For a response about the vertices u and v, given the positions of those that are unknown.
void FillFound(std::span<const size_t> unknown, auto& response) {
  response.set_u_found(std::ranges::count(unknown, size_t{0}) == 0);
  response.set_v_found(std::ranges::count(unknown, size_t{1}) == 0);
}

// For the response to any change.
template <typename Response>
void Fill(const Acknowledgement& acknowledgement, Response& response) {
  Fill(acknowledgement.position, *response.mutable_header());
  Fill(acknowledgement.counts, *response.mutable_counts());
}

// Copies the best `h` of a ranking into a TopResponse or a WatchResponse.
template <typename Response>
void Fill(const Ranking& ranking, Response& response) {
  Fill(ranking.position, *response.mutable_header());
  for (const RankedVertex& vertex : ranking.vertices) Fill(vertex, *response.add_vertices());
  response.set_exact(ranking.exact);
  response.set_candidates_cut_off(ranking.candidates_cut_off);
}

}  // namespace twohop
