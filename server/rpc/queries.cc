// The handlers of the queries that measure and rank. Each one asks the graph and copies the answer
// into the response.

#include "common/status.h"
#include "core/traversal/query_options.h"
#include "server/rpc/in_parts.h"
#include "server/rpc/messages.h"
#include "server/rpc/methods.h"
#include "server/rpc/query_options.h"

namespace twohop {
namespace {

void FillEstimate(const Estimate& estimate, v1::Estimate& message) {
  message.set_value(estimate.value);
  message.set_lower(estimate.lower);
  message.set_upper(estimate.upper);
}

absl::Status HandleSize(const Call& call, const v1::SizeRequest& request,
                        v1::SizeResponse& response) {
  TWOHOP_ASSIGN(const QueryOptions options, OptionsFor(call, request, request.vertices_size()));
  TWOHOP_ASSIGN(const SizeAnswers sizes, InParts(call, ViewsOf(request.vertices()), options,
                                                 std::bind_front(&Graph::Sizes, call.graph)));
  FillHeader(call, options, sizes.position, *response.mutable_header());
  for (const std::optional<SizeAnswer>& answer : sizes.answers) {
    v1::SizeResult& result = *response.add_results();
    if (!answer) continue;
    result.set_found(true);
    result.set_degree(answer->degree);
    result.set_size(answer->size);
    result.set_tagged(answer->tagged);
    result.set_tagged_lower(answer->tagged_lower);
    result.set_tagged_upper(answer->tagged_upper);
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
  TWOHOP_ASSIGN(const JaccardAnswers jaccards,
                InParts(call, pairs, options, std::bind_front(&Graph::Jaccards, call.graph)));
  FillHeader(call, options, jaccards.position, *response.mutable_header());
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
  FillHeader(call, options, reach.position, *response.mutable_header());
  response.set_size(reach.size);
  FillInterval(reach, response);
  for (const size_t index : reach.unknown) response.add_unknown(static_cast<uint32_t>(index));
  return absl::OkStatus();
}

absl::Status HandleScore(const Call& call, const v1::ScoreRequest& request,
                         v1::ScoreResponse& response) {
  TWOHOP_ASSIGN(const QueryOptions options, OptionsFor(call, request, request.vertices_size()));
  TWOHOP_ASSIGN(const ScoreAnswers scores, InParts(call, ViewsOf(request.vertices()), options,
                                                   std::bind_front(&Graph::Scores, call.graph)));
  FillHeader(call, options, scores.position, *response.mutable_header());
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

absl::Status HandleTop(const Call& call, const v1::TopRequest& request, v1::TopResponse& response) {
  TWOHOP_ASSIGN(const QueryOptions options, OptionsFor(call, request, 0));
  const size_t h = RankingLength(request.h(), *call.graph);
  TWOHOP_ASSIGN(const Ranking ranking, RankFor(call, h, options, request.full()));
  TWOHOP_TRY(call.memory.Reserve(BytesToCopy(ranking.vertices)));
  Fill(ranking, response);
  return absl::OkStatus();
}

}  // namespace

// A ranking by search takes memory in proportion to the graph, so those calls run one at a time.
absl::StatusOr<Ranking> RankFor(const Call& call, size_t h, const QueryOptions& options,
                                bool full) {
  if (!full && options.mode != Mode::kExact && !GoesAgainstSketches(call.graph->options(), options))
    return call.graph->Top(h, options);
  call.memory.Release();  // The call whose turn it is may need it.
  TWOHOP_ASSIGN(const WaitingLine::Place turn, call.backend.full_search.Join(1, call.cancelled));
  TWOHOP_TRY(ReserveForQuery(call, h));
  return full ? call.graph->TopHarmonic(h, options) : call.graph->Top(h, options);
}

std::vector<UnaryMethod> QueryMethods() {
  return {
      {"Size", Permission::kRead, HandleSize},   {"Jaccard", Permission::kRead, HandleJaccard},
      {"Reach", Permission::kRead, HandleReach}, {"Score", Permission::kRead, HandleScore},
      {"Top", Permission::kRead, HandleTop},
  };
}

}  // namespace twohop
