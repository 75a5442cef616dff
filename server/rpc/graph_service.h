#pragma once

#include <absl/functional/function_ref.h>

#include "server/rpc/backend.h"
#include "server/rpc/ranking_feed.h"
#include "twohop/v1/graph_service.grpc.pb.h"

namespace twohop {

// Every call but Ingest, each on a thread of gRPC's. IngestStreams serves that one.
class GraphService : public v1::GraphService::WithRawMethod_Ingest<v1::GraphService::Service> {
 public:
  explicit GraphService(Backend& backend) : backend_(&backend) {}

  grpc::Status Insert(grpc::ServerContext* context, const v1::InsertRequest* request,
                      v1::InsertResponse* response) override;
  grpc::Status Delete(grpc::ServerContext* context, const v1::DeleteRequest* request,
                      v1::DeleteResponse* response) override;
  grpc::Status Size(grpc::ServerContext* context, const v1::SizeRequest* request,
                    v1::SizeResponse* response) override;
  grpc::Status Jaccard(grpc::ServerContext* context, const v1::JaccardRequest* request,
                       v1::JaccardResponse* response) override;
  grpc::Status Reach(grpc::ServerContext* context, const v1::ReachRequest* request,
                     v1::ReachResponse* response) override;
  grpc::Status Similar(grpc::ServerContext* context, const v1::SimilarRequest* request,
                       v1::SimilarResponse* response) override;
  grpc::Status Score(grpc::ServerContext* context, const v1::ScoreRequest* request,
                     v1::ScoreResponse* response) override;
  grpc::Status Top(grpc::ServerContext* context, const v1::TopRequest* request,
                   v1::TopResponse* response) override;
  grpc::Status Watch(grpc::ServerContext* context, const v1::WatchRequest* request,
                     grpc::ServerWriter<v1::WatchResponse>* stream) override;
  grpc::Status Stats(grpc::ServerContext* context, const v1::StatsRequest* request,
                     v1::StatsResponse* response) override;
  grpc::Status Settle(grpc::ServerContext* context, const v1::SettleRequest* request,
                      v1::SettleResponse* response) override;
  grpc::Status Snapshot(grpc::ServerContext* context, const v1::SnapshotRequest* request,
                        v1::SnapshotResponse* response) override;
  grpc::Status Export(grpc::ServerContext* context, const v1::ExportRequest* request,
                      grpc::ServerWriter<v1::ExportResponse>* stream) override;

 private:
  absl::StatusOr<QueryOptions> OptionsFor(const grpc::ServerContext& context, size_t vertices,
                                          v1::Mode mode,
                                          v1::Neighbourhood set = v1::NEIGHBOURHOOD_B2) const;

  Backend* backend_;
  RankingFeeds feeds_;
  std::mutex full_search_;  // Each takes memory in proportion to the graph.
};

}  // namespace twohop
