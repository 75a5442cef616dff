// The handlers of the queries that list vertices, and the bounds on the size of their responses.

#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>

#include "common/status.h"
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

  if (request.vertices().empty()) {
    TWOHOP_ASSIGN(const SimilarAnswer answer,
                  call.graph->Similar(request.vertex(), similar, options));
    TWOHOP_TRY(call.memory.Reserve(BytesToCopy(answer.vertices)));
    Fill(answer.position, *response.mutable_header());
    FillSimilar(answer, response);
    return absl::OkStatus();
  }
  if (!request.vertex().empty())
    return absl::InvalidArgumentError("give vertex or vertices, not both");
  TWOHOP_TRY(CheckListSizes(call, request.vertices_size(), similar.n, "results"));
  TWOHOP_TRY(CheckListSizes(call, request.vertices_size(), candidates.size(), "candidates"));
  TWOHOP_ASSIGN(const SimilarAnswers all,
                call.graph->SimilarToEach(ViewsOf(request.vertices()), similar, options));
  TWOHOP_TRY(ReserveToCopyEach(call, all.answers));
  Fill(all.position, *response.mutable_header());
  for (const SimilarAnswer& answer : all.answers) FillSimilar(answer, *response.add_results());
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
  TWOHOP_ASSIGN(const RecommendAnswers all,
                call.graph->Recommend(ViewsOf(request.vertices()), recommend, options));
  TWOHOP_TRY(ReserveToCopyEach(call, all.answers));
  Fill(all.position, *response.mutable_header());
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

// A page token is "HOPS:DEGREE:ID" of the last member that was sent, so the daemon keeps no state.
absl::StatusOr<Page> PageOf(uint32_t size, const std::string& token) {
  constexpr uint32_t kLargestPage = 100'000;
  Page page{.limit = size == 0 ? kLargestPage : std::min(size, kLargestPage)};
  if (token.empty()) return page;
  const std::vector<std::string> parts = absl::StrSplit(token, absl::MaxSplits(':', 2));
  Member last{.id = parts.back()};
  if (parts.size() != 3 || !absl::SimpleAtoi(parts[0], &last.hops) ||
      !absl::SimpleAtoi(parts[1], &last.degree)) {
    return absl::InvalidArgumentError("page_token is not the next_page_token of a response");
  }
  page.after = std::move(last);
  return page;
}

// `response` is a NeighboursResponse or a CommonResponse.
absl::Status FillMembers(const Call& call, const Members& list, auto& response) {
  // Clients accept 4 MiB by default. The margin is for the last member, the token and the rest.
  constexpr size_t kMostBytes = (size_t{4} << 20) - 4096;
  constexpr size_t kFramingBytes = 3;
  TWOHOP_TRY(call.memory.Reserve(BytesToCopy(list.members)));
  Fill(list.position, *response.mutable_header());
  response.set_total(list.total);
  size_t sent = 0;
  for (size_t bytes = 0; sent < list.members.size() && bytes < kMostBytes; ++sent) {
    v1::Member& member = *response.add_members();
    member.set_vertex(list.members[sent].id);
    member.set_hops(list.members[sent].hops);
    member.set_degree(list.members[sent].degree);
    bytes += member.ByteSizeLong() + kFramingBytes;
  }
  if (sent == 0 || (sent == list.members.size() && !list.more)) return absl::OkStatus();
  const Member& last = list.members[sent - 1];
  response.set_next_page_token(fmt::format("{}:{}:{}", last.hops, last.degree, last.id));
  return absl::OkStatus();
}

absl::Status HandleNeighbours(const Call& call, const v1::NeighboursRequest& request,
                              v1::NeighboursResponse& response) {
  TWOHOP_ASSIGN(const QueryOptions options, OptionsFor(call, request, 1, Neighbourhood::kN1));
  TWOHOP_ASSIGN(const Page page, PageOf(request.page_size(), request.page_token()));
  TWOHOP_ASSIGN(const Members list, call.graph->Neighbours(request.vertex(), page, options));
  response.set_found(list.unknown.empty());
  return FillMembers(call, list, response);
}

absl::Status HandleCommon(const Call& call, const v1::CommonRequest& request,
                          v1::CommonResponse& response) {
  TWOHOP_ASSIGN(const QueryOptions options, OptionsFor(call, request, 2, Neighbourhood::kN1));
  TWOHOP_ASSIGN(const Page page, PageOf(request.page_size(), request.page_token()));
  TWOHOP_ASSIGN(const Members list, call.graph->Common(request.u(), request.v(), page, options));
  response.set_u_found(std::ranges::count(list.unknown, size_t{0}) == 0);
  response.set_v_found(std::ranges::count(list.unknown, size_t{1}) == 0);
  return FillMembers(call, list, response);
}

}  // namespace

std::vector<UnaryMethod> ListMethods() {
  return {
      {"Similar", Permission::kRead, HandleSimilar},
      {"Recommend", Permission::kRead, HandleRecommend},
      {"Neighbours", Permission::kRead, HandleNeighbours},
      {"Common", Permission::kRead, HandleCommon},
  };
}

}  // namespace twohop
