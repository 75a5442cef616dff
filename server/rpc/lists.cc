// The handlers of the queries that list the best few vertices, and the bounds on the size of their
// responses.

#include "common/status.h"
#include "server/rpc/in_parts.h"
#include "server/rpc/messages.h"
#include "server/rpc/methods.h"
#include "server/rpc/query_options.h"

namespace twohop {
namespace {

// Checks that `each` results or candidates for each of `vertices` are within the limit of a query.
absl::Status CheckListSizes(const Call& call, uint64_t vertices, uint64_t each, const char* what) {
  const uint64_t limit = call.backend.options.limits.max_query_vertices;
  if (vertices * each <= limit) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      fmt::format("the query has {} {} for each of {} vertices, and the limit is {} in all "
                  "(--max-query-vertices); split it, or ask for fewer",
                  each, what, vertices, limit));
}

absl::Status ReserveToCopyEach(const Call& call, const auto& answers) {
  uint64_t bytes = 0;
  for (const auto& answer : answers) bytes += BytesToCopy(answer.vertices);
  return call.memory.Reserve(bytes);
}

v1::WhyEmpty WhyEmptyOf(WhyEmpty why) {
  if (why == WhyEmpty::kNoNeighbours) return v1::WHY_EMPTY_NO_NEIGHBOURS;
  if (why == WhyEmpty::kNoPaths) return v1::WHY_EMPTY_NO_PATHS;
  return why == WhyEmpty::kFilteredOut ? v1::WHY_EMPTY_FILTERED_OUT : v1::WHY_EMPTY_UNSPECIFIED;
}

// `result` is a SimilarResult or a SimilarResponse.
void FillSimilar(const SimilarAnswer& answer, auto& result) {
  result.set_found(answer.known);
  for (const SimilarVertex& vertex : answer.vertices) {
    v1::SimilarVertex& one = *result.add_vertices();
    one.set_vertex(vertex.id);
    one.set_jaccard(vertex.jaccard);
    FillInterval(vertex, one);
  }
  result.set_candidates(answer.candidates);
  result.set_sampled(answer.sampled);
  for (const size_t index : answer.unknown) result.add_unknown(static_cast<uint32_t>(index));
  result.set_why_empty(WhyEmptyOf(answer.why_empty));
}

absl::Status HandleSimilar(const Call& call, const v1::SimilarRequest& request,
                           v1::SimilarResponse& response) {
  const std::vector<std::string_view> candidates = ViewsOf(request.candidates());
  const size_t count = candidates.empty() ? request.max_candidates() : candidates.size();
  TWOHOP_ASSIGN(const QueryOptions options, OptionsFor(call, request, count));
  SimilarOptions similar{.min_jaccard = request.min_jaccard(),
                         .exclude_neighbours = request.exclude_neighbours(),
                         .include_neighbours = request.include_neighbours()};
  if (request.n() != 0) similar.n = request.n();
  if (!candidates.empty()) similar.candidates = candidates;
  const size_t limit = call.backend.options.limits.max_query_vertices;
  similar.max_candidates = count != 0 ? count : std::min(similar.max_candidates, limit);

  const bool is_of_one = request.vertices().empty();
  if (!is_of_one && !request.vertex().empty())
    return absl::InvalidArgumentError("give vertex or vertices, not both");
  TWOHOP_TRY(CheckListSizes(call, request.vertices_size(), similar.n, "results"));
  TWOHOP_TRY(CheckListSizes(call, request.vertices_size(), candidates.size(), "candidates"));
  std::vector<std::string_view> ids = ViewsOf(request.vertices());
  if (is_of_one) ids.push_back(request.vertex());
  const auto of_some = [&](auto some, const QueryOptions& own) {
    return call.graph->SimilarToEach(some, similar, own);
  };
  TWOHOP_ASSIGN(const SimilarAnswers all, InParts(call, ids, options, of_some));
  TWOHOP_TRY(ReserveToCopyEach(call, all.answers));
  FillHeader(call, options, all.position, *response.mutable_header());
  for (const SimilarAnswer& answer : all.answers)
    is_of_one ? FillSimilar(answer, response) : FillSimilar(answer, *response.add_results());
  return absl::OkStatus();
}

absl::StatusOr<RecommendMethod> RecommendMethodOf(v1::RecommendMethod method) {
  switch (method) {
    case v1::RECOMMEND_METHOD_UNSPECIFIED:
    case v1::RECOMMEND_METHOD_AUTO:
      return RecommendMethod::kAuto;
    case v1::RECOMMEND_METHOD_COMMON_NEIGHBOURS:
      return RecommendMethod::kCommonNeighbours;
    case v1::RECOMMEND_METHOD_ADAMIC_ADAR:
      return RecommendMethod::kAdamicAdar;
    case v1::RECOMMEND_METHOD_RESOURCE_ALLOCATION:
      return RecommendMethod::kResourceAllocation;
    case v1::RECOMMEND_METHOD_JACCARD:
      return RecommendMethod::kJaccard;
    case v1::RECOMMEND_METHOD_THREE_HOP:
      return RecommendMethod::kThreeHop;
    default:
      return absl::InvalidArgumentError(
          fmt::format("there is no method {}", static_cast<int>(method)));
  }
}

absl::Status HandleRecommend(const Call& call, const v1::RecommendRequest& request,
                             v1::RecommendResponse& response) {
  TWOHOP_ASSIGN(const QueryOptions options, OptionsFor(call, request, request.vertices_size()));
  RecommendOptions recommend;
  TWOHOP_ASSIGN(recommend.method, RecommendMethodOf(request.method()));
  if (request.n() != 0) recommend.n = request.n();
  if (request.budget() != 0) recommend.budget = request.budget();
  TWOHOP_TRY(CheckListSizes(call, request.vertices_size(), recommend.n, "results"));
  const auto of_some = [&](auto ids, const QueryOptions& own) {
    return call.graph->Recommend(ids, recommend, own);
  };
  TWOHOP_ASSIGN(const RecommendAnswers all,
                InParts(call, ViewsOf(request.vertices()), options, of_some));
  TWOHOP_TRY(ReserveToCopyEach(call, all.answers));
  FillHeader(call, options, all.position, *response.mutable_header());
  for (const RecommendAnswer& answer : all.answers) {
    v1::RecommendResult& result = *response.add_results();
    result.set_found(answer.known);
    for (const Recommendation& vertex : answer.vertices) {
      v1::Recommendation& one = *result.add_vertices();
      one.set_vertex(vertex.id);
      one.set_score(vertex.score);
      one.mutable_via()->Assign(vertex.via.begin(), vertex.via.end());
    }
    result.set_complete(answer.complete);
    result.set_why_empty(WhyEmptyOf(answer.why_empty));
  }
  return absl::OkStatus();
}

}  // namespace

std::vector<UnaryMethod> ListMethods() {
  return {
      {"Similar", Permission::kRead, HandleSimilar},
      {"Recommend", Permission::kRead, HandleRecommend},
  };
}

}  // namespace twohop
