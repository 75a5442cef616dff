#include "server/rpc/graph_service.h"

#include <algorithm>
#include <chrono>
#include <vector>

#include <absl/cleanup/cleanup.h>

#include "common/status.h"
#include "core/image/edge_cursor.h"
#include "server/rpc/messages.h"

namespace twohop {

grpc::Status GraphService::Insert(grpc::ServerContext* context, const v1::InsertRequest* request,
                                  v1::InsertResponse* response) {
  return backend_->Serve("Insert", Permission::kWrite, *context, [&](const Served& served) {
    TWOHOP_ASSIGN(const Acknowledgement done, served.changes->Apply(request->SerializeAsString()));
    Fill(done, *response);
    return absl::OkStatus();
  });
}

grpc::Status GraphService::Delete(grpc::ServerContext* context, const v1::DeleteRequest* request,
                                  v1::DeleteResponse* response) {
  return backend_->Serve("Delete", Permission::kWrite, *context, [&](const Served& served) {
    if (!v1::DeleteRequest::GetReflection()->GetUnknownFields(*request).empty()) {
      return absl::InvalidArgumentError("this daemon does not know a field of the request");
    }
    TWOHOP_ASSIGN(const Acknowledgement done,
                  served.changes->Apply(AsIngestRequest(*request).SerializeAsString()));
    Fill(done, *response);
    return absl::OkStatus();
  });
}

grpc::Status GraphService::Stats(grpc::ServerContext* context, const v1::StatsRequest* /*request*/,
                                 v1::StatsResponse* response) {
  return backend_->Serve("Stats", Permission::kRead, *context, [&](const Served& served) {
    Fill(*served.graph, backend_->options, *response);
    response->set_graph_id(served.graph_id);
    if (const Replica* replica = served.changes->replica())
      response->set_kafka_lag(replica->lag_messages());
    return absl::OkStatus();
  });
}

grpc::Status GraphService::Settle(grpc::ServerContext* context,
                                  const v1::SettleRequest* /*request*/,
                                  v1::SettleResponse* response) {
  return backend_->Serve("Settle", Permission::kWrite, *context, [&](const Served& served) {
    TWOHOP_ASSIGN(const Position position, served.changes->Settle(CancellationOf(*context)));
    Fill(position, *response->mutable_header());
    return absl::OkStatus();
  });
}

grpc::Status GraphService::Snapshot(grpc::ServerContext* context,
                                    const v1::SnapshotRequest* /*request*/,
                                    v1::SnapshotResponse* response) {
  return backend_->Serve("Snapshot", Permission::kWrite, *context, [&](const Served& served) {
    TWOHOP_ASSIGN(const SnapshotFile file, served.changes->Snapshot(CancellationOf(*context)));
    Fill(file.position, *response->mutable_header());
    response->set_file(file.name);
    response->set_bytes(file.bytes);
    return absl::OkStatus();
  });
}

grpc::Status GraphService::Export(grpc::ServerContext* context,
                                  const v1::ExportRequest* /*request*/,
                                  grpc::ServerWriter<v1::ExportResponse>* stream) {
  // Even with the longest ids, a page fits the 4 MiB that clients accept by default.
  constexpr size_t kEdgesPerPage = 2000;
  return backend_->Serve("Export", Permission::kRead, *context, [&](const Served& served) {
    TWOHOP_TRY(backend_->streams.Acquire(*context));
    const absl::Cleanup release = [&] { backend_->streams.Release(*context); };
    EdgeCursor cursor(*served.graph);
    for (size_t edges = kEdgesPerPage; edges == kEdgesPerPage;) {
      v1::ExportResponse response;
      Fill(cursor.position(), *response.mutable_header());
      for (auto& [source, target] : cursor.Next(kEdgesPerPage)) {
        response.mutable_edges()->add_sources(std::move(source));
        response.mutable_edges()->add_targets(std::move(target));
      }
      if (!stream->Write(response)) return absl::CancelledError("the export was cancelled");
      backend_->streams.NoteActivity(*context);
      edges = response.edges().sources_size();
    }
    return absl::OkStatus();
  });
}

}  // namespace twohop
