#include "server/rpc/graph_service.h"

#include <algorithm>
#include <chrono>
#include <vector>

#include <absl/cleanup/cleanup.h>
#include <fmt/core.h>

#include "common/status.h"
#include "core/image/edge_cursor.h"
#include "server/rpc/messages.h"

namespace twohop {
namespace {

std::function<bool()> CancellationOf(const grpc::ServerContext& context) {
  return [&context] { return context.IsCancelled(); };
}

}  // namespace

grpc::Status GraphService::Insert(grpc::ServerContext* context, const v1::InsertRequest* request,
                                  v1::InsertResponse* response) {
  return Serve("Insert", Permission::kWrite, *context, [&](const Served& served) {
    TWOHOP_ASSIGN(const Acknowledgement done, served.writer->Insert(request->SerializeAsString()));
    Fill(done, *response);
    return absl::OkStatus();
  });
}

grpc::Status GraphService::Size(grpc::ServerContext* context, const v1::SizeRequest* request,
                                v1::SizeResponse* response) {
  return Serve("Size", Permission::kRead, *context, [&](const Served& served) {
    TWOHOP_ASSIGN(const QueryOptions options,
                  OptionsFor(*context, request->mode(), request->vertices_size()));
    const std::vector<std::string_view> ids(request->vertices().begin(), request->vertices().end());
    TWOHOP_ASSIGN(const SizeAnswers sizes, served.graph->Sizes(ids, options));
    Fill(sizes, *response);
    return absl::OkStatus();
  });
}

grpc::Status GraphService::Jaccard(grpc::ServerContext* context, const v1::JaccardRequest* request,
                                   v1::JaccardResponse* response) {
  return Serve("Jaccard", Permission::kRead, *context, [&](const Served& served) {
    TWOHOP_ASSIGN(const QueryOptions options,
                  OptionsFor(*context, request->mode(), size_t{2} * request->pairs_size()));
    std::vector<Graph::IdPair> pairs;
    for (const v1::VertexPair& pair : request->pairs()) pairs.emplace_back(pair.u(), pair.v());
    TWOHOP_ASSIGN(const JaccardAnswers jaccards, served.graph->Jaccards(pairs, options));
    Fill(jaccards, *response);
    return absl::OkStatus();
  });
}

grpc::Status GraphService::Top(grpc::ServerContext* context, const v1::TopRequest* request,
                               v1::TopResponse* response) {
  return Serve("Top", Permission::kRead, *context, [&](const Served& served) {
    TWOHOP_ASSIGN(const QueryOptions options, OptionsFor(*context, request->mode(), 0));
    const size_t usual = std::min(10, served.graph->options().top_capacity);
    TWOHOP_ASSIGN(const Ranking ranking,
                  served.graph->Top(request->h() == 0 ? usual : request->h(), options));
    Fill(ranking, *response);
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

absl::StatusOr<QueryOptions> GraphService::OptionsFor(const grpc::ServerContext& context,
                                                      v1::Mode mode, size_t vertices) const {
  const Limits& limits = backend_->options.limits;
  if (vertices > limits.max_query_vertices) {
    return absl::ResourceExhaustedError(fmt::format(
        "the query has {} vertices, and the limit is {} (--max-query-vertices); split it", vertices,
        limits.max_query_vertices));
  }
  TWOHOP_ASSIGN(const Mode core_mode, ModeOf(mode));
  return QueryOptions{core_mode, limits.max_exact_work, CancellationOf(context)};
}

}  // namespace twohop
