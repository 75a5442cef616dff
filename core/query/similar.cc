// The vertices most like a given one.

#include <algorithm>
#include <vector>

#include "core/query/answer_each.h"
#include "core/query/long_search.h"
#include "core/query/overlap.h"
#include "core/query/vertex_lists.h"

namespace twohop {
namespace {

struct Match {
  Vertex vertex;
  Estimate jaccard;
  bool exact = false;
};

// Keeps the best of the matches that it is offered, with ties by id.
class BestMatches {
 public:
  BestMatches(const Query& query, size_t count) : query_(&query), count_(count) {}

  void Offer(const Match& match) {
    if (match.jaccard.value < least_) return;
    matches_.push_back(match);
    if (matches_.size() >= 2 * count_) Prune();
  }

  std::vector<Match> InOrder() {
    Prune();
    return std::move(matches_);
  }

 private:
  void Prune() {
    const Store& store = query_->store();
    std::erase_if(matches_, [&](const Match& match) { return query_->WasDeleted(match.vertex); });
    std::ranges::sort(matches_, [&](const Match& a, const Match& b) {
      if (a.jaccard.value != b.jaccard.value) return a.jaccard.value > b.jaccard.value;
      return store.Id(a.vertex) < store.Id(b.vertex);
    });
    if (matches_.size() < count_) return;
    matches_.resize(count_);
    least_ = matches_.back().jaccard.value;
  }

  const Query* query_;
  size_t count_;
  double least_ = 0;
  std::vector<Match> matches_;
};

// Returns the share of registers that agree. It overestimates the similarity a little, but takes
// only one vectorised pass.
double Agreement(const SetSketch& a, const SetSketch& b, Neighbourhood set) {
  const auto registers = static_cast<int>(a.ball().size());
  if (set == Neighbourhood::kL2) {
    const MaskedComparison counts = CompareMasked(a.ball(), a.mask(), b.ball(), b.mask());
    return counts.equal / std::max<double>(counts.in_union(), 1);
  }
  const Comparison counts = Compare(a.ball(), b.ball());
  return 1 -
         (counts.a_larger + counts.b_larger) / static_cast<double>(registers - counts.both_empty);
}

// Leaves `count` of the candidates: those whose registers agree best with `own`.
absl::Status Screen(Query& query, const SetSketch& own, size_t count,
                    std::vector<Vertex>& candidates) {
  constexpr size_t kLookahead = 8;
  if (candidates.size() <= count) return absl::OkStatus();
  BestMatches best(query, count);
  for (size_t i = 0; i < candidates.size(); ++i) {
    if (i % 16 == 0) TWOHOP_TRY(query.Yield());
    if (i + kLookahead < candidates.size())
      Prefetch(&query.store().state(candidates[i + kLookahead]));
    best.Offer({candidates[i], {Agreement(own, SetSketch(query, candidates[i]), query.set())}});
  }
  candidates.clear();
  for (const Match& match : best.InOrder()) candidates.push_back(match.vertex);
  return absl::OkStatus();
}

absl::StatusOr<std::vector<Match>> BestOf(Query& query, Vertex v, std::vector<Vertex> candidates,
                                          const SimilarOptions& options) {
  constexpr size_t kSurvivorsPerAnswer = 8;
  constexpr size_t kLeastSurvivors = 256;
  const bool exact = query.mode() == Mode::kExact;
  ExactSet& own_set = Query::ScratchSet(0);
  SearchResult own{};
  if (exact) {
    TWOHOP_ASSIGN(own, Search(query, {&v, 1}, own_set));
  } else {
    TWOHOP_TRY(query.FetchRemoteBalls({&v, 1}));
    TWOHOP_TRY(query.FetchRemoteBalls(candidates));
    TWOHOP_TRY(Screen(query, SetSketch(query, v),
                      std::max(kLeastSurvivors, kSurvivorsPerAnswer * options.n), candidates));
  }

  BestMatches best(query, options.n);
  std::optional<Ball> own_ball;
  uint64_t own_ball_unlocks = 0;
  for (const Vertex candidate : candidates) {
    TWOHOP_TRY(query.Yield());
    if (query.WasDeleted(v)) break;
    if (query.WasDeleted(candidate)) continue;
    JaccardAnswer overlap;
    if (exact) {
      ExactSet& set = Query::ScratchSet(1);
      TWOHOP_ASSIGN(const SearchResult other, Search(query, {&candidate, 1}, set));
      overlap = ExactOverlap(own.size, other.size, CountShared(query, own_set, set));
    } else {
      if (std::exchange(own_ball_unlocks, query.unlocks()) != query.unlocks() || !own_ball) {
        own_ball.emplace(query, v);
      }
      overlap = OverlapOf(query, *own_ball, Ball(query, candidate));
    }
    if (overlap.jaccard < options.min_jaccard) continue;
    best.Offer({candidate, {overlap.jaccard, overlap.lower, overlap.upper}, overlap.exact});
  }
  return best.InOrder();
}

absl::Status CheckSimilar(const SimilarOptions& options) {
  constexpr size_t kMost = size_t{1} << 32;
  if (options.n == 0 || options.n > kMost || options.max_candidates == 0 ||
      options.max_candidates > kMost) {
    return absl::InvalidArgumentError("n and max_candidates must be from 1 to 2^32");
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
  TWOHOP_TRY(CheckSimilar(similar));
  Query query(*this, options);
  const Store& store = query.store();
  const std::optional<Vertex> v = store.Find(id);
  if (!v) return SimilarAnswer{.position = query.position()};

  SimilarAnswer answer{.known = true};
  Candidates candidates;
  if (similar.candidates) {
    TWOHOP_ASSIGN(candidates.vertices, FindDistinct(query, *similar.candidates, answer.unknown));
    std::erase_if(candidates.vertices, [&](Vertex x) {
      return x == *v || (similar.exclude_neighbours && store.state(*v).out.Contains(x));
    });
  } else {
    TWOHOP_ASSIGN(candidates, TwoHopsFrom(query, *v, similar.max_candidates));
  }
  answer.candidates = candidates.vertices.size();
  answer.sampled = candidates.sampled;

  TWOHOP_ASSIGN(const std::vector<Match> best,
                BestOf(query, *v, std::move(candidates.vertices), similar));
  if (query.WasDeleted(*v)) return SimilarAnswer{.position = query.position()};
  for (const auto& [vertex, jaccard, exact] : best) {
    answer.vertices.push_back(
        {store.Id(vertex), jaccard.value, jaccard.lower, jaccard.upper, exact});
  }
  answer.position = query.position();
  return answer;
}

}  // namespace twohop
