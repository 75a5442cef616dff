// The handlers of the queries. Each one asks the graph and copies the answer into the response.

#include <thread>

#include "common/status.h"
#include "server/rpc/messages.h"
#include "server/rpc/methods.h"
#include "server/rpc/query_options.h"

namespace twohop {
namespace {

std::vector<std::string_view> ViewsOf(const google::protobuf::RepeatedPtrField<std::string>& ids) {
  return {ids.begin(), ids.end()};
}

void FillInterval(const auto& answer, auto& result) {
  result.set_lower(answer.lower);
  result.set_upper(answer.upper);
  result.set_exact(answer.exact);
}

void FillEstimate(const Estimate& estimate, v1::Estimate& message) {
  message.set_value(estimate.value);
  message.set_lower(estimate.lower);
  message.set_upper(estimate.upper);
}

absl::Status HandleSize(const Call& call, const v1::SizeRequest& request,
                        v1::SizeResponse& response) {
  TWOHOP_ASSIGN(const QueryOptions options, OptionsFor(call, request, request.vertices_size()));
  TWOHOP_ASSIGN(const SizeAnswers sizes, call.graph->Sizes(ViewsOf(request.vertices()), options));
  Fill(sizes.position, *response.mutable_header());
  for (const std::optional<SizeAnswer>& answer : sizes.answers) {
    v1::SizeResult& result = *response.add_results();
    if (!answer) continue;
    result.set_found(true);
    result.set_degree(answer->degree);
    result.set_size(answer->size);
    FillInterval(*answer, result);
  }
  return absl::OkStatus();
}

absl::Status HandleJaccard(const Call& call, const v1::JaccardRequest& request,
                           v1::JaccardResponse& response) {
  TWOHOP_ASSIGN(const QueryOptions options,
                OptionsFor(call, request, size_t{2} * request.pairs_size()));
  std::vector<Graph::IdPair> pairs;
  for (const v1::VertexPair& pair : request.pairs()) pairs.emplace_back(pair.u(), pair.v());
  TWOHOP_ASSIGN(const JaccardAnswers jaccards, call.graph->Jaccards(pairs, options));
  Fill(jaccards.position, *response.mutable_header());
  for (const JaccardAnswer& answer : jaccards.answers) {
    v1::JaccardResult& result = *response.add_results();
    result.set_u_found(answer.u_known);
    result.set_v_found(answer.v_known);
    result.set_jaccard(answer.jaccard);
    FillInterval(answer, result);
    FillEstimate(answer.intersection, *result.mutable_intersection());
    FillEstimate(answer.union_size, *result.mutable_union_size());
    FillEstimate(answer.containment, *result.mutable_containment());
  }
  return absl::OkStatus();
}

absl::Status HandleReach(const Call& call, const v1::ReachRequest& request,
                         v1::ReachResponse& response) {
  TWOHOP_ASSIGN(const QueryOptions options, OptionsFor(call, request, request.vertices_size()));
  TWOHOP_ASSIGN(const ReachAnswer reach, call.graph->Reach(ViewsOf(request.vertices()), options));
  Fill(reach.position, *response.mutable_header());
  response.set_size(reach.size);
  FillInterval(reach, response);
  for (const size_t index : reach.unknown) response.add_unknown(static_cast<uint32_t>(index));
  return absl::OkStatus();
}

absl::Status HandleSimilar(const Call& call, const v1::SimilarRequest& request,
                           v1::SimilarResponse& response) {
  const std::vector<std::string_view> candidates = ViewsOf(request.candidates());
  const size_t count = candidates.empty() ? request.max_candidates() : candidates.size();
  TWOHOP_ASSIGN(const QueryOptions options, OptionsFor(call, request, count));
  SimilarOptions similar{.min_jaccard = request.min_jaccard(),
                         .exclude_neighbours = request.exclude_neighbours()};
  if (request.n() != 0) similar.n = request.n();
  if (!candidates.empty()) similar.candidates = candidates;
  const size_t limit = call.backend.options.limits.max_query_vertices;
  similar.max_candidates = count != 0 ? count : std::min(similar.max_candidates, limit);

  TWOHOP_ASSIGN(const SimilarAnswer answer,
                call.graph->Similar(request.vertex(), similar, options));
  Fill(answer.position, *response.mutable_header());
  response.set_found(answer.known);
  for (const SimilarVertex& vertex : answer.vertices) {
    v1::SimilarVertex& result = *response.add_vertices();
    result.set_vertex(vertex.id);
    result.set_jaccard(vertex.jaccard);
    FillInterval(vertex, result);
  }
  response.set_candidates(answer.candidates);
  response.set_sampled(answer.sampled);
  for (const size_t index : answer.unknown) response.add_unknown(static_cast<uint32_t>(index));
  return absl::OkStatus();
}

absl::Status HandleScore(const Call& call, const v1::ScoreRequest& request,
                         v1::ScoreResponse& response) {
  TWOHOP_ASSIGN(const QueryOptions options, OptionsFor(call, request, request.vertices_size()));
  TWOHOP_ASSIGN(const ScoreAnswers scores,
                call.graph->Scores(ViewsOf(request.vertices()), options));
  Fill(scores.position, *response.mutable_header());
  for (const std::optional<ScoreAnswer>& answer : scores.answers) {
    v1::ScoreResult& result = *response.add_results();
    if (!answer) continue;
    result.set_found(true);
    result.set_degree(answer->degree);
    result.set_score(answer->score);
    FillInterval(*answer, result);
  }
  return absl::OkStatus();
}

// A ranking by search takes memory in proportion to the graph, so those calls run one at a time.
// This polls for the lock, so that a call can be cancelled while it waits.
absl::StatusOr<Ranking> RankBySearch(const Call& call, size_t h, bool full,
                                     const QueryOptions& options) {
  while (!call.backend.full_search.TryLock()) {
    if (call.cancelled()) return absl::CancelledError("the query was cancelled");
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  const MutexLock lock(call.backend.full_search, std::adopt_lock);
  return full ? call.graph->TopHarmonic(h, options) : call.graph->Top(h, options);
}

absl::Status HandleTop(const Call& call, const v1::TopRequest& request, v1::TopResponse& response) {
  TWOHOP_ASSIGN(const QueryOptions options, OptionsFor(call, request, 0));
  const size_t h = RankingLength(request.h(), *call.graph);
  const bool by_search = request.full() || options.mode == Mode::kExact;
  TWOHOP_ASSIGN(const Ranking ranking, by_search ? RankBySearch(call, h, request.full(), options)
                                                 : call.graph->Top(h, options));
  Fill(ranking, response);
  return absl::OkStatus();
}

}  // namespace

std::vector<UnaryMethod> QueryMethods() {
  return {
      {"Size", Permission::kRead, HandleSize},   {"Jaccard", Permission::kRead, HandleJaccard},
      {"Reach", Permission::kRead, HandleReach}, {"Similar", Permission::kRead, HandleSimilar},
      {"Score", Permission::kRead, HandleScore}, {"Top", Permission::kRead, HandleTop},
  };
}

}  // namespace twohop
