#include "server/rpc/stream_service.h"

#include <algorithm>
#include <chrono>
#include <thread>

#include <absl/cleanup/cleanup.h>

#include "common/ranking_changes.h"
#include "common/status.h"
#include "server/rpc/export.h"
#include "server/rpc/messages.h"
#include "server/rpc/methods.h"
#include "server/rpc/query_options.h"

namespace twohop {
namespace {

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

grpc::Status StreamService::Export(grpc::ServerContext* context, const v1::ExportRequest* request,
                                   grpc::ServerWriter<v1::ExportResponse>* stream) {
  return Serve("Export", *context,
               [&](const Call& call) { return HandleExport(call, *context, *request, *stream); });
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
