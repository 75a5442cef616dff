// The calls of GraphService that ask about vertices.

#include <thread>

#include <absl/cleanup/cleanup.h>

#include "common/ranking_changes.h"
#include "common/status.h"
#include "server/rpc/answers.h"
#include "server/rpc/graph_service.h"

namespace twohop {
namespace {

std::vector<std::string_view> ViewsOf(const google::protobuf::RepeatedPtrField<std::string>& ids) {
  return {ids.begin(), ids.end()};
}

size_t HOrDefault(uint32_t h, const Graph& graph) {
  return h != 0 ? h : std::min(10, graph.options().top_capacity);
}

template <typename Answer, typename Response>
absl::Status Reply(const absl::StatusOr<Answer>& answer, Response& response) {
  if (answer.ok()) Fill(*answer, response);
  return answer.status();
}

}  // namespace

grpc::Status GraphService::Size(grpc::ServerContext* context, const v1::SizeRequest* request,
                                v1::SizeResponse* response) {
  return backend_->Serve("Size", Permission::kRead, *context, [&](const Served& served) {
    TWOHOP_ASSIGN(const QueryOptions options,
                  OptionsFor(*context, request->vertices_size(), request->mode(), request->set()));
    return Reply(served.graph->Sizes(ViewsOf(request->vertices()), options), *response);
  });
}

grpc::Status GraphService::Jaccard(grpc::ServerContext* context, const v1::JaccardRequest* request,
                                   v1::JaccardResponse* response) {
  return backend_->Serve("Jaccard", Permission::kRead, *context, [&](const Served& served) {
    TWOHOP_ASSIGN(
        const QueryOptions options,
        OptionsFor(*context, size_t{2} * request->pairs_size(), request->mode(), request->set()));
    std::vector<Graph::IdPair> pairs;
    for (const v1::VertexPair& pair : request->pairs()) pairs.emplace_back(pair.u(), pair.v());
    return Reply(served.graph->Jaccards(pairs, options), *response);
  });
}

grpc::Status GraphService::Reach(grpc::ServerContext* context, const v1::ReachRequest* request,
                                 v1::ReachResponse* response) {
  return backend_->Serve("Reach", Permission::kRead, *context, [&](const Served& served) {
    TWOHOP_ASSIGN(const QueryOptions options,
                  OptionsFor(*context, request->vertices_size(), request->mode(), request->set()));
    return Reply(served.graph->Reach(ViewsOf(request->vertices()), options), *response);
  });
}

grpc::Status GraphService::Similar(grpc::ServerContext* context, const v1::SimilarRequest* request,
                                   v1::SimilarResponse* response) {
  return backend_->Serve("Similar", Permission::kRead, *context, [&](const Served& served) {
    const std::vector<std::string_view> candidates = ViewsOf(request->candidates());
    const size_t asked = candidates.empty() ? request->max_candidates() : candidates.size();
    TWOHOP_ASSIGN(const QueryOptions options,
                  OptionsFor(*context, asked, request->mode(), request->set()));
    SimilarOptions similar{.min_jaccard = request->min_jaccard(),
                           .exclude_neighbours = request->exclude_neighbours()};
    if (request->n() != 0) similar.n = request->n();
    if (!candidates.empty()) similar.candidates = candidates;
    similar.max_candidates =
        asked != 0 ? asked
                   : std::min(similar.max_candidates, backend_->options.limits.max_query_vertices);
    return Reply(served.graph->Similar(request->vertex(), similar, options), *response);
  });
}

grpc::Status GraphService::Score(grpc::ServerContext* context, const v1::ScoreRequest* request,
                                 v1::ScoreResponse* response) {
  return backend_->Serve("Score", Permission::kRead, *context, [&](const Served& served) {
    TWOHOP_ASSIGN(const QueryOptions options,
                  OptionsFor(*context, request->vertices_size(), request->mode()));
    return Reply(served.graph->Scores(ViewsOf(request->vertices()), options), *response);
  });
}

grpc::Status GraphService::Top(grpc::ServerContext* context, const v1::TopRequest* request,
                               v1::TopResponse* response) {
  return backend_->Serve("Top", Permission::kRead, *context, [&](const Served& served) {
    TWOHOP_ASSIGN(const QueryOptions options, OptionsFor(*context, 0, request->mode()));
    const size_t h = HOrDefault(request->h(), *served.graph);
    std::unique_lock alone(full_search_, std::defer_lock);
    while (request->full() && !alone.try_lock()) {
      if (context->IsCancelled()) return absl::CancelledError("the query was cancelled");
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    TWOHOP_ASSIGN(const Ranking ranking, request->full() ? served.graph->TopHarmonic(h, options)
                                                         : served.graph->Top(h, options));
    Fill(ranking, h, *response);
    return absl::OkStatus();
  });
}

// Nothing is queued: while a write waits for a slow client, the changes meanwhile merge into one.
grpc::Status GraphService::Watch(grpc::ServerContext* context, const v1::WatchRequest* request,
                                 grpc::ServerWriter<v1::WatchResponse>* stream) {
  using Clock = RankingFeed::Clock;
  return backend_->Serve("Watch", Permission::kRead, *context, [&](const Served& served) {
    TWOHOP_ASSIGN(const QueryOptions options, OptionsFor(*context, 0, request->mode()));
    TWOHOP_TRY(backend_->watchers.Acquire(*context));
    const absl::Cleanup release = [&] { backend_->watchers.Release(*context); };
    const size_t h = HOrDefault(request->h(), *served.graph);
    const auto feed = feeds_.Subscribe(h, served.graph->options().top_capacity, options.mode);
    const std::chrono::milliseconds interval(
        request->min_interval_ms() != 0 ? request->min_interval_ms() : 1000);

    std::shared_ptr<const Ranking> seen;
    v1::WatchResponse sent;
    for (Clock::time_point due = Clock::now(); !context->IsCancelled();) {
      backend_->watchers.NoteActivity(*context);
      if (Clock::now() < due) {
        std::this_thread::sleep_until(std::min(due, Clock::now() + std::chrono::milliseconds(250)));
        continue;
      }
      TWOHOP_ASSIGN(const auto ranking, feed->AsOf(due, *served.graph, options));
      due = RankingFeed::TickAfter(Clock::now());
      if (std::exchange(seen, ranking) == ranking) continue;
      v1::WatchResponse response;
      Fill(*ranking, h, response);
      if (!NoteChanges(sent, response) && sent.has_header()) continue;
      if (!stream->Write(response)) break;
      sent = std::move(response);
      due = RankingFeed::TickAfter(Clock::now() + interval);
    }
    return absl::CancelledError("the watch has ended");
  });
}

absl::StatusOr<QueryOptions> GraphService::OptionsFor(const grpc::ServerContext& context,
                                                      size_t vertices, v1::Mode mode,
                                                      v1::Neighbourhood set) const {
  TWOHOP_TRY(backend_->CheckQuerySize(vertices));
  QueryOptions options{.max_exact_work = backend_->options.limits.max_exact_work,
                       .cancelled = CancellationOf(context)};
  TWOHOP_ASSIGN(options.mode, ModeOf(mode));
  TWOHOP_ASSIGN(options.set, NeighbourhoodOf(set));
  return options;
}

}  // namespace twohop
