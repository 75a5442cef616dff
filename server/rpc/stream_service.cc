#include "server/rpc/stream_service.h"

#include <algorithm>
#include <chrono>
#include <thread>

#include <absl/cleanup/cleanup.h>

#include "common/ranking_changes.h"
#include "common/status.h"
#include "core/query/answer_peer.h"
#include "core/snapshot/edge_cursor.h"
#include "server/rpc/messages.h"
#include "server/rpc/methods.h"
#include "server/rpc/other_partitions.h"
#include "server/rpc/query_options.h"

namespace twohop {
namespace {

absl::Status HandleExport(const Call& call, grpc::ServerContext& context,
                          grpc::ServerWriter<v1::ExportResponse>& stream) {
  // A page ends at either limit, so it fits the 4 MiB that clients accept by default.
  constexpr size_t kEdgesPerPage = 2000;
  constexpr size_t kBytesPerPage = size_t{256} << 10;
  constexpr size_t kEdgesAtOnce = 125;
  StreamSlots& slots = call.backend.streams;
  TWOHOP_TRY(slots.Acquire(context));
  const absl::Cleanup release = [&] { slots.Release(context); };
  // The cursor has a bit for each vertex, and a list of one vertex's neighbours that doubles.
  const uint64_t vertices = Engine::Of(*call.graph).growth_bound().vertex_limit();
  TWOHOP_TRY(call.memory.Reserve(vertices / 8 + 2 * vertices * sizeof(Vertex) + 6 * kBytesPerPage));
  const auto write = [&](const v1::ExportResponse& response) {
    if (!stream.Write(response)) return absl::CancelledError("the export was cancelled");
    slots.NoteActivity(context);
    return absl::OkStatus();
  };
  std::optional<Position> position;
  if (call.others != nullptr && !context.client_metadata().contains(kOwnPartHeader)) {
    // This fails before the first page if a partition is missing.
    TWOHOP_ASSIGN(const Totals all,
                  TotalsOf(*call.graph, Settling::kNone, {.cancelled = call.cancelled}));
    position = all.position;
    TWOHOP_TRY(call.others->Export(call.cancelled, [&](v1::ExportResponse& response) {
      // Clients learn from the first page whether edges have times, so it must not be empty.
      if (response.edges().sources().empty()) return absl::OkStatus();
      Fill(all.position, *response.mutable_header());
      return write(response);
    }));
  }
  EdgeCursor cursor(*call.graph);
  for (bool more = true; more;) {
    v1::ExportResponse response;
    Fill(position.value_or(cursor.position()), *response.mutable_header());
    for (size_t edges = 0, bytes = 0; more && edges < kEdgesPerPage && bytes < kBytesPerPage;) {
      EdgeCursor::Page some = cursor.Next(kEdgesAtOnce);
      more = some.size() == kEdgesAtOnce;
      edges += some.size();
      for (const int64_t time : cursor.times())
        response.mutable_edges()->add_times(static_cast<double>(time));
      for (auto& [source, target] : some) {
        bytes += source.size() + target.size();
        response.mutable_edges()->add_sources(std::move(source));
        response.mutable_edges()->add_targets(std::move(target));
      }
    }
    TWOHOP_TRY(write(response));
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
  // A watcher holds a reservation only while it ranks.
  call.memory.Release();
  const auto rank = [&]() -> absl::StatusOr<Ranking> {
    const absl::Cleanup release_memory = [&] { call.memory.Release(); };
    TWOHOP_TRY(ReserveForQuery(call, h));
    return RankFor(call, h, options);
  };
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
    const Clock::time_point start = Clock::now();
    TWOHOP_ASSIGN(const auto ranking, feed->AsOf(due, *call.graph, call.cancelled, rank));
    // Ranking a split graph is work for every partition, so it gets only a fifth of the time.
    const Clock::duration rest = (Clock::now() - start) * (call.others != nullptr ? 4 : 0);
    due = RankingFeed::TickAfter(Clock::now() + rest);
    if (std::exchange(seen, ranking) == ranking) continue;
    // The response, its changes and its wire form each hold the ids.
    TWOHOP_TRY(call.memory.Reserve(3 * BytesToCopy(ranking->vertices)));
    v1::WatchResponse response;
    Fill(*ranking, response);
    call.memory.Release();
    if (!NoteChanges(sent, response) && sent.has_header()) continue;
    if (!stream.Write(response)) break;
    sent = std::move(response);
    due = std::max(due, RankingFeed::TickAfter(Clock::now() + interval));
  }
  return absl::CancelledError("the watch has ended");
}

}  // namespace

StreamService::StreamService(Backend& backend) : backend_(&backend) {
  const google::protobuf::ServiceDescriptor& service =
      *google::protobuf::DescriptorPool::generated_pool()->FindServiceByName(kGraphService);
  for (int i = 0; i < service.method_count(); ++i) {
    const std::string_view name = service.method(i)->name();
    if (name != "Ingest" && name != "Export" && name != "Watch") MarkMethodGeneric(i);
  }
}

grpc::Status StreamService::Export(grpc::ServerContext* context,
                                   const v1::ExportRequest* /*request*/,
                                   grpc::ServerWriter<v1::ExportResponse>* stream) {
  return Serve("Export", *context,
               [&](const Call& call) { return HandleExport(call, *context, *stream); });
}

grpc::Status StreamService::Watch(grpc::ServerContext* context, const v1::WatchRequest* request,
                                  grpc::ServerWriter<v1::WatchResponse>* stream) {
  return Serve("Watch", *context,
               [&](const Call& call) { return HandleWatch(call, *context, *request, *stream); });
}

grpc::Status StreamService::Serve(const char* method, const grpc::ServerContext& context,
                                  absl::FunctionRef<absl::Status(const Call&)> handle) {
  return ToGrpc(backend_->Serve(
      method, Permission::kRead, AuthorizationIn(context.client_metadata()),
      [&context] { return context.IsCancelled(); }, handle));
}

}  // namespace twohop
