// The handlers of Recommend and Tune.

#include "core/query/tune.h"
#include "server/rpc/changes.h"
#include "server/rpc/in_parts.h"
#include "server/rpc/lists.h"

namespace twohop {
namespace {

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

void AddResult(const RecommendAnswer& answer, v1::RecommendResponse& response) {
  v1::RecommendResult& result = *response.add_results();
  result.set_found(answer.known);
  for (const Recommendation& vertex : answer.vertices) {
    v1::Recommendation& one = *result.add_vertices();
    one.set_vertex(vertex.id);
    one.set_score(vertex.score);
    one.mutable_via()->Assign(vertex.via.begin(), vertex.via.end());
    one.set_popular(vertex.popular);
  }
  result.set_complete(answer.complete);
  result.set_coverage(answer.coverage);
  result.set_why_empty(WhyEmptyOf(answer.why_empty));
  result.set_why_short(WhyEmptyOf(answer.why_short));
}

absl::Status AnswerForBasket(const Call& call, const v1::RecommendRequest& request,
                             const RecommendOptions& recommend, const QueryOptions& options,
                             v1::RecommendResponse& response) {
  if (!request.vertices().empty())
    return absl::InvalidArgumentError("give vertices, or a basket and its weights, but not both");
  const std::vector<std::string_view> ids = ViewsOf(request.basket());
  const Basket basket{ids, {request.weights().data(), static_cast<size_t>(request.weights_size())}};
  TWOHOP_ASSIGN(const BasketAnswer one, call.graph->RecommendForBasket(basket, recommend, options));
  FillHeader(call, options, one.position, *response.mutable_header());
  TWOHOP_TRY(call.memory.Reserve(BytesToCopy(one.answer.vertices)));
  AddResult(one.answer, response);
  for (const size_t index : one.unknown)
    response.mutable_results(0)->add_unknown(static_cast<uint32_t>(index));
  return absl::OkStatus();
}

absl::Status HandleRecommend(const Call& call, const v1::RecommendRequest& request,
                             v1::RecommendResponse& response) {
  const int longest_list = std::max({request.vertices_size(), request.basket_size(),
                                     request.exclude_size(), request.candidates_size()});
  TWOHOP_ASSIGN(const QueryOptions options, OptionsFor(call, request, longest_list));
  const std::vector<std::string_view> exclude = ViewsOf(request.exclude());
  const std::vector<std::string_view> candidates = ViewsOf(request.candidates());
  RecommendOptions recommend{.budget = request.budget(),
                             .exclude = exclude,
                             .candidates = candidates,
                             .fill = request.fill()};
  TWOHOP_ASSIGN(recommend.method, RecommendMethodOf(request.method()));
  if (request.n() != 0) recommend.n = request.n();
  const bool has_basket = !request.basket().empty() || !request.weights().empty();
  TWOHOP_TRY(
      CheckListSizes(call, has_basket ? 1 : request.vertices_size(), recommend.n, "results"));
  if (has_basket) return AnswerForBasket(call, request, recommend, options, response);

  const auto of_some = [&](auto ids, const QueryOptions& own) {
    return call.graph->Recommend(ids, recommend, own);
  };
  TWOHOP_ASSIGN(const RecommendAnswers all,
                InParts(call, ViewsOf(request.vertices()), options, of_some));
  TWOHOP_TRY(ReserveToCopyEach(call, all.answers));
  FillHeader(call, options, all.position, *response.mutable_header());
  for (const RecommendAnswer& answer : all.answers) AddResult(answer, response);
  return absl::OkStatus();
}

// An empty `walk` stands for the defaults.
absl::Status StoreWalk(const Call& call, const v1::WalkParameters& walk,
                       v1::TuneResponse& response) {
  call.memory.Release();
  v1::IngestRequest batch;
  *batch.mutable_walk() = walk;
  const auto bytes = [&]() -> absl::StatusOr<std::string> { return batch.SerializeAsString(); };
  TWOHOP_ASSIGN(const Acknowledgement done, call.changes->Apply(bytes, call.cancelled));
  Fill(done.position, *response.mutable_header());
  response.set_applied(true);
  return absl::OkStatus();
}

absl::Status HandleTune(const Call& call, const v1::TuneRequest& request,
                        v1::TuneResponse& response) {
  // A sample of ids, and the recalls of each.
  constexpr uint64_t kBytesOfSample = uint64_t{4} << 20;
  TWOHOP_TRY(CheckFieldsAreKnown(request));
  if (request.reset()) {
    Fill(WalkParameters(), *response.mutable_walk());
    return StoreWalk(call, {}, response);
  }
  TWOHOP_ASSIGN(const QueryOptions options, OptionsFor(call, request, 0));
  TWOHOP_TRY(call.memory.Reserve(kBytesOfSample));
  const auto in_parts = [&](const std::vector<std::string_view>& ids, RecallMeasure measure) {
    return InParts(call, ids, options, measure);
  };
  TWOHOP_ASSIGN(const Tuning tuning, Tune(*call.graph, request.prefix(), options, in_parts));
  Fill(tuning.position, *response.mutable_header());
  response.set_recall_before(tuning.recall_before);
  response.set_recall_after(tuning.recall_after);
  response.set_recall_popular(tuning.recall_popular);
  response.set_measured(tuning.vertices);
  response.set_improved(tuning.improved);
  Fill(tuning.walk, *response.mutable_walk());
  return request.apply() && tuning.improved ? StoreWalk(call, response.walk(), response)
                                            : absl::OkStatus();
}

}  // namespace

std::vector<UnaryMethod> RecommendMethods() {
  return {{"Recommend", Permission::kRead, HandleRecommend},
          {"Tune", Permission::kWrite, HandleTune}};
}

}  // namespace twohop
