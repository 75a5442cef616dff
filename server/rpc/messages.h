// From the core's types to the API's, and back.

#pragma once

#include <absl/status/statusor.h>
#include <grpcpp/support/status.h>

#include "server/config/daemon_options.h"
#include "server/write/write_path.h"
#include "twohop/graph.h"
#include "twohop/v1/graph_service.pb.h"

namespace twohop {

grpc::Status ToGrpc(const absl::Status& status);

v1::IngestRequest AsIngestRequest(const v1::DeleteRequest& request);

void Fill(const Position& position, v1::Header& header);
void Fill(const EdgeCounts& counts, v1::EdgeCounts& message);
void Fill(const RankedVertex& vertex, v1::RankedVertex& message);
v1::Settings SettingsOf(const Graph& graph, const DaemonOptions& options);
void Fill(const Graph& graph, const DaemonOptions& options, v1::StatsResponse& response);

// For IngestResponse, InsertResponse and DeleteResponse.
template <typename Response>
void Fill(const Acknowledgement& acknowledgement, Response& response) {
  Fill(acknowledgement.position, *response.mutable_header());
  Fill(acknowledgement.counts, *response.mutable_counts());
}

}  // namespace twohop
