// The handlers of the unary methods that change the graph, save it or describe it.

#include <chrono>
#include <string>

#include "common/status.h"
#include "core/query/answer_peer.h"
#include "server/rpc/changes.h"
#include "server/write/wire_fields.h"

namespace twohop {
namespace {

absl::StatusOr<v1::IngestRequest> RowsThatDelete(const v1::DeleteRequest& request) {
  v1::IngestRequest ingest;
  v1::EdgeBatch& rows = *ingest.mutable_edges() = request.edges();
  rows.clear_times();
  // A column holds either text or numbers, and the vertices are text.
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

// Without `settle`, an InsertRequest has the wire form of an IngestRequest with no actions.
std::string WithoutSettle(std::string request, bool& settle) {
  size_t start = 0;
  std::pair<size_t, size_t> cut;
  const auto visit = [&](uint32_t number, uint32_t type, std::string_view bytes) {
    const auto end = static_cast<size_t>(std::to_address(bytes.end()) - request.data());
    if (number == v1::InsertRequest::kSettleFieldNumber && type == kVarint) {
      settle = bytes[0] != 0;
      cut = {start, end - start};
    }
    start = end;
    return absl::OkStatus();
  };
  // The batch's decoder says what is wrong with a bad request.
  ForEachField(request, visit).IgnoreError();
  request.erase(cut.first, cut.second);
  return request;
}

absl::Status HandleInsert(const Call& call, const RawRequest& raw, v1::InsertResponse& response) {
  bool settle = false;
  const auto take = [&]() -> absl::StatusOr<std::string> {
    TWOHOP_ASSIGN(std::string request, raw.TakeBytes());
    return WithoutSettle(std::move(request), settle);
  };
  TWOHOP_TRY(ApplyBatch(call, take, response));
  v1::Header& header = *response.mutable_header();
  // Only Settle reaches the other graph partitions.
  if (call.others != nullptr) header.set_settled(false);
  if (!settle || header.settled() || call.others != nullptr) return absl::OkStatus();
  // The edges are safe by now, so the call must not run into its deadline.
  const auto limit = std::chrono::steady_clock::now() + std::chrono::milliseconds(100);
  const absl::StatusOr<Position> position = call.changes->SettleApplied(
      [&] { return call.cancelled() || std::chrono::steady_clock::now() > limit; });
  header.set_settled(position.ok() && position->settled);
  return absl::OkStatus();
}

absl::Status HandleDelete(const Call& call, const RawRequest& raw, v1::DeleteResponse& response) {
  return ApplyRewritten(call, raw, RowsThatDelete, response);
}

absl::Status HandleClear(const Call& call, const v1::ClearRequest& request,
                         v1::ClearResponse& response) {
  TWOHOP_TRY(CheckFieldsAreKnown(request));
  TWOHOP_ASSIGN(const Acknowledgement done, call.changes->Clear(call.cancelled));
  Fill(done, response);
  return absl::OkStatus();
}

absl::Status HandleStats(const Call& call, const v1::StatsRequest& /*request*/,
                         v1::StatsResponse& response) {
  TWOHOP_ASSIGN(const Totals stats,
                TotalsOf(*call.graph, Settling::kNone, {.cancelled = call.cancelled}));
  Fill(stats.position, *response.mutable_header());
  response.set_vertices(stats.vertices);
  response.set_edges(stats.edges);
  response.set_pending_red_edges(stats.pending_red_edges);
  response.set_pending_repairs(stats.pending_repairs);
  response.set_horizon(stats.horizon);
  response.set_clock_time(Engine::Of(*call.graph).window().clock);
  const GraphStats own = call.graph->Stats();
  response.set_tags(own.tags);
  Fill(own.walk.value_or(WalkParameters()), *response.mutable_walk());
  response.set_tuned(own.walk.has_value());
  response.set_address(call.backend.address);
  response.set_graph_id(call.graph_id);
  if (const Replica* replica = call.changes->replica())
    response.set_kafka_lag(replica->lag_messages());

  const DaemonOptions& options = call.backend.options;
  *response.mutable_settings() = SettingsOf(*call.graph, options);
  v1::Limits& limits = *response.mutable_limits();
  limits.set_max_message_bytes(options.limits.max_message_bytes);
  limits.set_max_batch_edges(options.limits.max_batch_edges);
  const uint64_t affordable = call.backend.memory.BatchEdges();
  if (affordable < MemoryPlan::kUsualBatchEdges)
    limits.set_max_batch_edges(std::min(affordable, options.limits.max_batch_edges));
  limits.set_max_query_vertices(options.limits.max_query_vertices);
  return absl::OkStatus();
}

absl::Status HandleSettle(const Call& call, const v1::SettleRequest& /*request*/,
                          v1::SettleResponse& response) {
  TWOHOP_ASSIGN(Position position, call.changes->Settle(call.cancelled));
  if (call.others != nullptr) {
    TWOHOP_ASSIGN(const Totals all,
                  TotalsOf(*call.graph, Settling::kForce, {.cancelled = call.cancelled}));
    position = all.position;
  }
  Fill(position, *response.mutable_header());
  return absl::OkStatus();
}

absl::Status HandleSnapshot(const Call& call, const v1::SnapshotRequest& /*request*/,
                            v1::SnapshotResponse& response) {
  TWOHOP_ASSIGN(const SnapshotFile file, call.changes->Snapshot(call.cancelled));
  Fill(file.position, *response.mutable_header());
  response.set_file(file.name);
  response.set_bytes(file.bytes);
  return absl::OkStatus();
}

}  // namespace

std::vector<UnaryMethod> ManagementMethods() {
  return {EnrichMethod(),
          {"Insert", Permission::kWrite, HandleInsert},
          {"Delete", Permission::kWrite, HandleDelete},
          {"Clear", Permission::kWrite, HandleClear},
          {"Stats", Permission::kRead, HandleStats},
          {"Settle", Permission::kWrite, HandleSettle},
          {"Snapshot", Permission::kWrite, HandleSnapshot}};
}

}  // namespace twohop
