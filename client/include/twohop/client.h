#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <utility>

#include <absl/status/statusor.h>

#include "twohop/ingester.h"
#include "twohop/v1/graph_service.pb.h"

namespace twohop {

struct ClientOptions {
  // HOST:PORT, or several with commas between, which must serve the same graph. If a daemon is
  // unavailable, the call fails over to the next.
  std::string address = "127.0.0.1:50051";

  // TLS is on if `tls` is set or any of the next three is given. Each of those holds PEM text.
  bool tls = false;
  std::string tls_ca;    // If it is empty, the system's authorities are trusted.
  std::string tls_cert;  // With tls_key, for mutual TLS.
  std::string tls_key;

  // Sent with every call. Beyond loopback it needs TLS, unless `insecure` is set.
  std::string token;
  bool insecure = false;

  // The deadline of each call but Ingest and Watch. Zero means no deadline.
  std::chrono::milliseconds timeout{0};
  // How long an Ingester or a watch goes on trying to reach a daemon that it has lost, and how
  // long any call backs off and tries again while the daemon is busy.
  std::chrono::milliseconds retry_for{60'000};
  // For this long after Create, a call waits for a daemon that may still be starting.
  std::chrono::milliseconds wait_for_start{0};
};

// Which paths a query follows. Zero leaves each to the daemon, as in the .proto files.
struct Paths {
  v1::Direction direction = v1::DIRECTION_UNSPECIFIED;
  uint64_t max_degree = 0;
  v1::Filter filter = {};
};

// A connection to twohopd. The .proto files describe each response and status. Thread-safe, and
// cheap to copy.
class Client {
 public:
  using Pair = std::pair<std::string, std::string>;

  // Checks the options. The first call connects.
  static absl::StatusOr<Client> Create(ClientOptions options);

  // Fails if the daemon cannot be reached, without waiting for `retry_for`.
  absl::StatusOr<Ingester> Ingest(const IngestOptions& options = {}) const;
  // Applies a batch, and returns each row's features as of just before it. Any further try is
  // marked as resent. With a graph_id, it waits for a daemon that went away, as an Ingester does.
  absl::StatusOr<v1::EnrichResponse> Enrich(const v1::EnrichRequest& request) const;
  // Removes every vertex, edge and tag.
  absl::StatusOr<v1::ClearResponse> Clear() const {
    return Call<v1::ClearResponse>(v1::ClearRequest());
  }
  // Each of these two is one batch. An Ingester takes any number of tags.
  absl::StatusOr<v1::TagResponse> Tag(const v1::TagRequest& request) const {
    return Call<v1::TagResponse>(request);
  }
  absl::StatusOr<v1::UntagResponse> Untag(const v1::UntagRequest& request) const {
    return Call<v1::UntagResponse>(request);
  }
  // The tags of these vertices or, given none, how many ids have each tag.
  absl::StatusOr<v1::TagsResponse> Tags(std::span<const std::string> vertices = {}) const;

  absl::StatusOr<v1::SizeResponse> Size(std::span<const std::string> vertices,
                                        v1::Mode mode = v1::MODE_AUTO,
                                        v1::Neighbourhood set = v1::NEIGHBOURHOOD_B2,
                                        const Paths& paths = {}) const;
  absl::StatusOr<v1::JaccardResponse> Jaccard(std::span<const Pair> pairs,
                                              v1::Mode mode = v1::MODE_AUTO,
                                              v1::Neighbourhood set = v1::NEIGHBOURHOOD_B2,
                                              const Paths& paths = {}) const;
  absl::StatusOr<v1::ReachResponse> Reach(std::span<const std::string> vertices,
                                          v1::Mode mode = v1::MODE_AUTO,
                                          v1::Neighbourhood set = v1::NEIGHBOURHOOD_B2,
                                          const Paths& paths = {}) const;
  absl::StatusOr<v1::SimilarResponse> Similar(const v1::SimilarRequest& request) const;
  absl::StatusOr<v1::RecommendResponse> Recommend(const v1::RecommendRequest& request) const;
  absl::StatusOr<v1::TuneResponse> Tune(const v1::TuneRequest& request = {}) const {
    return Call<v1::TuneResponse>(request);
  }

  // These three join the pages of a list, to its end or up to `limit` members if that is not 0. The
  // header is that of the first page, and the other fields are those of the last.
  absl::StatusOr<v1::NeighboursResponse> Neighbours(v1::NeighboursRequest request,
                                                    uint64_t limit = 0) const;
  absl::StatusOr<v1::CommonResponse> Common(v1::CommonRequest request, uint64_t limit = 0) const;
  absl::StatusOr<v1::VerticesResponse> Vertices(v1::VerticesRequest request = {},
                                                uint64_t limit = 0) const;

  absl::StatusOr<v1::FindResponse> Find(const v1::FindRequest& request) const {
    return Call<v1::FindResponse>(request);
  }
  absl::StatusOr<v1::PathResponse> Path(const v1::PathRequest& request) const {
    return Call<v1::PathResponse>(request);
  }
  absl::StatusOr<v1::SubgraphResponse> Subgraph(const v1::SubgraphRequest& request) const {
    return Call<v1::SubgraphResponse>(request);
  }

  absl::StatusOr<v1::ScoreResponse> Score(std::span<const std::string> vertices,
                                          v1::Mode mode = v1::MODE_AUTO,
                                          const Paths& paths = {}) const;
  absl::StatusOr<v1::TopResponse> Top(uint32_t h, v1::Mode mode = v1::MODE_AUTO,
                                      v1::Direction direction = v1::DIRECTION_UNSPECIFIED) const;
  // Ranks by harmonic centrality at any distance. This is Top with TopRequest.full set.
  absl::StatusOr<v1::TopResponse> TopHarmonic(
      uint32_t h, v1::Direction direction = v1::DIRECTION_UNSPECIFIED) const;
  // Calls `visit` with the ranking now and as it changes, until it returns false. A slow `visit`
  // skips to the newest ranking, whose `entered` and `left` are relative to the last that it saw.
  absl::Status Watch(const v1::WatchRequest& request,
                     const std::function<bool(const v1::WatchResponse&)>& visit) const;

  absl::StatusOr<v1::StatsResponse> Stats() const;
  absl::StatusOr<v1::SettleResponse> Settle() const;
  absl::StatusOr<v1::SnapshotResponse> Snapshot() const;
  // Passes each batch to `visit`. A failure from that stops the export and is returned.
  absl::Status Export(const std::function<absl::Status(const v1::EdgeBatch&)>& visit) const;
  // The same for the tags, which are in each response's `tags`.
  absl::Status ExportTags(
      const std::function<absl::Status(const v1::ExportResponse&)>& visit) const;

  // Whether the standard health service says SERVING. "" is the whole daemon, and
  // "twohop.v1.GraphService" its queries.
  absl::StatusOr<bool> Healthy(const std::string& service = "") const;

 private:
  explicit Client(std::shared_ptr<const Connection> connection)
      : connection_(std::move(connection)) {}

  // Makes any unary call, with the token, the deadline and failover. The request's type names the
  // method: a SizeRequest goes to Size. It first checks the fields that hold ids.
  template <typename Response>
  absl::StatusOr<Response> Call(const google::protobuf::Message& request) const {
    Response response;
    if (absl::Status status = Call(request, response); !status.ok()) return status;
    return response;
  }
  absl::Status Call(const google::protobuf::Message& request,
                    google::protobuf::Message& response) const;

  // For a request about many vertices or pairs. If it is too large for the daemon's memory, this
  // sends smaller parts of it, and joins their results.
  template <typename Response, typename Request>
  absl::StatusOr<Response> CallInParts(Request request) const;
  template <typename Response, typename Request>
  absl::StatusOr<Response> JoinPages(Request request, uint64_t limit) const;
  absl::Status ExportPages(
      const v1::ExportRequest& request,
      const std::function<absl::Status(const v1::ExportResponse&)>& visit) const;

  std::shared_ptr<const Connection> connection_;
};

}  // namespace twohop
