// The vertices most like a given one.

#include <algorithm>
#include <vector>

#include "core/query/overlap.h"
#include "core/query/screen.h"
#include "core/query/vertex_lists.h"
#include "core/traversal/answer_each.h"
#include "core/traversal/best_vertices.h"
#include "core/traversal/loops.h"

namespace twohop {
namespace {

std::vector<SimilarVertex> BestOf(Query& query, Vertex v, std::vector<Vertex> candidates,
                                  const SimilarOptions& options) {
  constexpr size_t kSurvivorsPerAnswer = 8;
  constexpr size_t kLeastSurvivors = 256;
  BestVertices<JaccardAnswer> best(query, options.n);
  const auto offer = [&](Vertex x, const JaccardAnswer& overlap) {
    if (overlap.jaccard >= options.min_jaccard) best.Offer(x, overlap.jaccard, overlap);
  };
  if (query.mode() == Mode::kExact) {
    const Search own(query, v);
    for (const Vertex x : Each(query, candidates)) offer(x, OverlapOf(own, Search(query, x)));
  } else {
    const size_t survivors = std::max(kLeastSurvivors, kSurvivorsPerAnswer * options.n);
    std::optional<Ball> own;
    for (const Vertex x : Each(query, Screen(query, v, survivors, std::move(candidates)))) {
      if (!own || !own->is_valid()) own.emplace(query, v);
      offer(x, OverlapOf(query, *own, Ball(query, x)));
    }
  }
  std::vector<SimilarVertex> vertices;
  for (auto& [jaccard, id, vertex, overlap] : best.Take()) {
    vertices.push_back({std::move(id), jaccard, overlap.lower, overlap.upper, overlap.exact});
  }
  return vertices;
}

Candidates GivenCandidates(Query& query, Vertex v, std::span<const Vertex> given,
                           bool exclude_neighbours) {
  List<Vertex> kept(query);
  for (const Vertex x : Each(query, given, Reads::kId)) {
    if (x != v && query.MayList(x) && !(exclude_neighbours && query.Ahead(v).Contains(x)))
      kept.Add(x);
  }
  return {.vertices = kept.Take(), .filtered = true};
}

SimilarAnswer AnswerSimilar(Query& query, std::optional<Vertex> v, const SimilarOptions& options) {
  if (!v) return {.position = query.position()};
  SimilarAnswer answer{.known = true};
  Candidates candidates =
      options.candidates
          ? GivenCandidates(query, *v, FindDistinct(query, *options.candidates, answer.unknown),
                            options.exclude_neighbours)
          : VerticesNear(query, *v, options.max_candidates, options.include_neighbours);
  answer.candidates = candidates.vertices.size();
  answer.sampled = candidates.sampled;
  answer.vertices = BestOf(query, *v, std::move(candidates.vertices), options);
  if (answer.vertices.empty()) {
    const bool has_neighbours = options.candidates || query.Ahead(*v).size() > 0;
    answer.why_empty = WhyEmptyGiven(has_neighbours, candidates.filtered || answer.candidates > 0);
  }
  answer.position = query.position();
  return answer;
}

absl::Status CheckSimilar(const SimilarOptions& options, Neighbourhood set) {
  constexpr size_t kMost = size_t{1} << 32;
  if (options.n == 0 || options.n > kMost || options.max_candidates == 0 ||
      options.max_candidates > kMost) {
    return absl::InvalidArgumentError("n and max_candidates must be from 1 to 2^32");
  }
  if (options.include_neighbours && options.exclude_neighbours) {
    return absl::InvalidArgumentError(
        "include_neighbours and exclude_neighbours contradict each other");
  }
  if (set == Neighbourhood::kB3) {
    return absl::InvalidArgumentError("the set of similar may be n1, b1, b2 or l2, but not b3");
  }
  if (options.min_jaccard >= 0 && options.min_jaccard <= 1) {
    return options.candidates ? CheckIds(*options.candidates, "candidate") : absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      absl::StrCat("min_jaccard must be from 0 to 1, not ", options.min_jaccard));
}

}  // namespace

absl::StatusOr<SimilarAnswer> Graph::Similar(std::string_view id, const SimilarOptions& similar,
                                             const QueryOptions& options) const {
  TWOHOP_TRY(InContext("vertex", CheckId(id)));
  TWOHOP_ASSIGN(SimilarAnswers one, SimilarToEach({&id, 1}, similar, options));
  return std::move(one.answers.front());
}

absl::StatusOr<SimilarAnswers> Graph::SimilarToEach(std::span<const std::string_view> ids,
                                                    const SimilarOptions& similar,
                                                    const QueryOptions& options) const {
  TWOHOP_TRY(CheckSimilar(similar, options.set));
  return AnswerEach<SimilarAnswers>(
      *this, ids, "vertex", options,
      [&](Query& query, auto v) { return AnswerSimilar(query, v, similar); },
      /*cheap=*/false);
}

}  // namespace twohop
