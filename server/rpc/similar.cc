// The handler of Similar.

#include "server/rpc/in_parts.h"
#include "server/rpc/lists.h"
#include "server/rpc/messages.h"
#include "server/rpc/methods.h"

namespace twohop {
namespace {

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

}  // namespace

std::vector<UnaryMethod> SimilarMethods() {
  return {{"Similar", Permission::kRead, HandleSimilar}};
}

}  // namespace twohop
