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
  return Serve("Insert", Permission::kWrite, *context, [&](const Served& served) {
    TWOHOP_ASSIGN(const Acknowledgement done, served.writer->Apply(request->SerializeAsString()));
    Fill(done, *response);
    return absl::OkStatus();
  });
}

grpc::Status GraphService::Delete(grpc::ServerContext* context, const v1::DeleteRequest* request,
                                  v1::DeleteResponse* response) {
  return Serve("Delete", Permission::kWrite, *context, [&](const Served& served) {
    if (!v1::DeleteRequest::GetReflection()->GetUnknownFields(*request).empty()) {
      return absl::InvalidArgumentError("this daemon does not know a field of the request");
    }
    TWOHOP_ASSIGN(const Acknowledgement done,
                  served.writer->Apply(AsIngestRequest(*request).SerializeAsString()));
    Fill(done, *response);
    return absl::OkStatus();
  });
}

grpc::Status GraphService::Stats(grpc::ServerContext* context, const v1::StatsRequest* /*request*/,
                                 v1::StatsResponse* response) {
  return Serve("Stats", Permission::kRead, *context, [&](const Served& served) {
    Fill(*served.graph, backend_->options, *response);
    response->set_graph_id(served.graph_id);
    return absl::OkStatus();
  });
}

grpc::Status GraphService::Settle(grpc::ServerContext* context,
                                  const v1::SettleRequest* /*request*/,
                                  v1::SettleResponse* response) {
  return Serve("Settle", Permission::kWrite, *context, [&](const Served& served) {
    TWOHOP_ASSIGN(const Position position, served.writer->Settle(CancellationOf(*context)));
    Fill(position, *response->mutable_header());
    return absl::OkStatus();
  });
}

grpc::Status GraphService::Snapshot(grpc::ServerContext* context,
                                    const v1::SnapshotRequest* /*request*/,
                                    v1::SnapshotResponse* response) {
  return Serve("Snapshot", Permission::kWrite, *context, [&](const Served& served) {
    TWOHOP_ASSIGN(const SnapshotFile file, served.writer->Snapshot(CancellationOf(*context)));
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
  return Serve("Export", Permission::kRead, *context, [&](const Served& served) {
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

grpc::Status GraphService::Serve(const char* method, Permission needed,
                                 const grpc::ServerContext& context,
                                 absl::FunctionRef<absl::Status(const Served&)> handle) const {
  const auto start = std::chrono::steady_clock::now();
  const absl::StatusOr<Served> served = backend_->Admit(context, needed);
  const absl::Status status = served.ok() ? handle(*served) : served.status();
  backend_->metrics.OnCall(method, status.code(), std::chrono::steady_clock::now() - start);
  return ToGrpc(status);
}

}  // namespace twohop
