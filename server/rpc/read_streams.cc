#include "server/rpc/read_streams.h"

#include <algorithm>
#include <chrono>
#include <thread>

#include <absl/cleanup/cleanup.h>
#include <grpcpp/impl/codegen/proto_utils.h>

#include "common/ranking_changes.h"
#include "common/status.h"
#include "core/snapshot/edge_cursor.h"
#include "server/rpc/messages.h"
#include "server/rpc/methods.h"
#include "server/rpc/query_options.h"

namespace twohop {

absl::Status HandleExport(const Call& call, grpc::ServerContext& context,
                          const v1::ExportRequest& /*request*/,
                          grpc::ServerWriter<v1::ExportResponse>& stream) {
  // Even with the longest ids, a page fits the 4 MiB that clients accept by default.
  constexpr size_t kEdgesPerPage = 2000;
  StreamSlots& slots = call.backend.streams;
  TWOHOP_TRY(slots.Acquire(context));
  const absl::Cleanup release = [&] { slots.Release(context); };
  EdgeCursor cursor(*call.graph);
  for (size_t edges = kEdgesPerPage; edges == kEdgesPerPage;) {
    v1::ExportResponse response;
    Fill(cursor.position(), *response.mutable_header());
    for (auto& [source, target] : cursor.Next(kEdgesPerPage)) {
      response.mutable_edges()->add_sources(std::move(source));
      response.mutable_edges()->add_targets(std::move(target));
    }
    if (!stream.Write(response)) return absl::CancelledError("the export was cancelled");
    slots.NoteActivity(context);
    edges = response.edges().sources_size();
  }
  return absl::OkStatus();
}

absl::Status HandleWatch(const Call& call, grpc::ServerContext& context,
                         const v1::WatchRequest& request,
                         grpc::ServerWriter<v1::WatchResponse>& stream) {
  using Clock = RankingFeed::Clock;
  TWOHOP_ASSIGN(const QueryOptions options, OptionsFor(call, request, 0));
  StreamSlots& slots = call.backend.watchers;
  TWOHOP_TRY(slots.Acquire(context));
  const absl::Cleanup release = [&] { slots.Release(context); };
  const size_t h = RankingLength(request.h(), *call.graph);
  const auto feed = call.backend.feeds.Subscribe(h, options);
  const auto rank = [&] { return RankFor(call, h, options); };
  const std::chrono::milliseconds interval(
      request.min_interval_ms() != 0 ? request.min_interval_ms() : 1000);

  std::shared_ptr<const Ranking> seen;
  v1::WatchResponse sent;
  for (Clock::time_point due = Clock::now(); !call.cancelled();) {
    slots.NoteActivity(context);
    if (Clock::now() < due) {
      std::this_thread::sleep_until(std::min(due, Clock::now() + std::chrono::milliseconds(250)));
      continue;
    }
    TWOHOP_ASSIGN(const auto ranking, feed->AsOf(due, *call.graph, call.cancelled, rank));
    due = RankingFeed::TickAfter(Clock::now());
    if (std::exchange(seen, ranking) == ranking) continue;
    v1::WatchResponse response;
    Fill(*ranking, response);
    if (!NoteChanges(sent, response) && sent.has_header()) continue;
    if (!stream.Write(response)) break;
    sent = std::move(response);
    due = RankingFeed::TickAfter(Clock::now() + interval);
  }
  return absl::CancelledError("the watch has ended");
}

}  // namespace twohop
