// The commands that list the best few vertices for each given one: recommend and similar.

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>

#include "client/cli/commands/query_flags.h"

namespace twohop {
namespace {

// Says why `id` has no `what`. The last two arguments are the command's own reasons and advice.
void NoticeEmpty(const char* what, const std::string& id, v1::WhyEmpty why, const char* no_paths,
                 const char* filtered_out) {
  if (why == v1::WHY_EMPTY_UNSPECIFIED) return;
  const char* reason = why == v1::WHY_EMPTY_NO_PATHS ? no_paths : filtered_out;
  if (why == v1::WHY_EMPTY_NO_NEIGHBOURS)
    reason = "it has no neighbours; on a directed daemon, try the other --direction";
  Notice(fmt::format("no {} for '{}': {}", what, id, reason));
}

struct RecommendFlags {
  explicit RecommendFlags(Flags& flags) {
    flags.Number("-n", n, "How many for each; ten by default", 1);
    flags.Choice("--method", method, "auto suits both social and user-item graphs",
                 {"auto", "common-neighbours", "adamic-adar", "resource-allocation", "jaccard",
                  "three-hop"});
    flags.Number("--budget", budget, "Adjacency entries to read for each; 20,000 by default", 3,
                 UINT32_MAX - 1);
  }

  v1::RecommendMethod MethodValue() const {
    const std::string name = absl::AsciiStrToUpper(absl::StrReplaceAll(method, {{"-", "_"}}));
    v1::RecommendMethod value{};
    v1::RecommendMethod_Parse("RECOMMEND_METHOD_" + name, &value);
    return value;
  }

  const char* NoPathsAdvice(bool complete) const {
    if (!complete) return "the walk found no new vertex within its budget; try a larger --budget";
    if (method == "auto" || method == "three-hop")
      return "no path of three hops leads to a new vertex; try --method adamic-adar for two hops";
    return "no path of two hops leads to a new vertex; try --method auto";
  }

  uint32_t n = 10;
  std::string method = "auto";
  uint64_t budget = 0;
};

absl::Status RunRecommend(const GlobalFlags& global, const VertexFlags& vertices,
                          const RecommendFlags& given, const FilterFlags& filters) {
  v1::RecommendRequest request;
  request.set_n(given.n);
  request.set_method(given.MethodValue());
  request.set_budget(given.budget);
  filters.CopyTo(request);
  const auto query = [&](const Client& client, std::span<const std::string> ids,
                         Misses& misses) -> absl::StatusOr<Rows> {
    request.mutable_vertices()->Assign(ids.begin(), ids.end());
    TWOHOP_ASSIGN(const v1::RecommendResponse response, client.Recommend(request));
    misses.Note(response.header());
    Rows rows;
    for (size_t i = 0; i < ids.size(); ++i) {
      const v1::RecommendResult& result = response.results().at(static_cast<int>(i));
      if (!result.found()) misses.Note(ids[i]);
      NoticeEmpty("recommendations", ids[i], result.why_empty(),
                  given.NoPathsAdvice(result.complete()),
                  "--among, --max-degree or another filter left nothing; try without them");
      uint64_t rank = 0;
      for (const v1::Recommendation& one : result.vertices()) {
        rows.push_back({{"for", ids[i]},
                        {"rank", ++rank},
                        {"vertex", one.vertex()},
                        {"score", one.score(), 4},
                        IdsField("via", {one.via().begin(), one.via().end()}),
                        {"complete", result.complete()}});
      }
    }
    return rows;
  };
  return QueryInBatches(global, vertices, query, given.n);
}

struct SimilarFlags {
  explicit SimilarFlags(Flags& flags) : set(flags, {"b2", "n1", "b1", "l2"}) {
    flags.Number("-n", n, "How many for each; ten by default", 1);
    const Flag list = flags.Path("--candidates", candidates.file,
                                 "An id a line; by default, those two hops away");
    list.Excludes(flags.Number("--max-candidates", max_candidates,
                               "Sample this many of those; 100,000 by default", 1));
    flags.Number("--min-jaccard", min_jaccard, "Leave out those less alike", 0, 1);
    const Flag exclude =
        flags.Switch("--exclude-neighbours", exclude_neighbours, "From the given candidates");
    exclude.Excludes(
        flags.Switch("--include-neighbours", include_neighbours, "Among the default candidates"));
  }

  SetFlag set;
  uint32_t n = 10;
  IdList candidates;
  uint32_t max_candidates = 0;
  double min_jaccard = 0;
  bool exclude_neighbours = false;
  bool include_neighbours = false;
};

// Adds the rows of a SimilarResult or a SimilarResponse, and prints its notices. `unnamed` holds
// the given candidates, and is emptied once the unknown ones among them have been named.
void AddSimilarRows(const std::string& id, const auto& result, std::vector<std::string>& unnamed,
                    Misses& misses, Rows& rows) {
  if (!result.found()) {
    misses.Note(id);
    return;
  }
  if (!unnamed.empty()) {
    for (const uint32_t index : result.unknown()) misses.Note(unnamed.at(index));
    unnamed.clear();
  }
  if (result.sampled()) {
    Notice(fmt::format(
        "compared a sample of {} of the vertices two hops from '{}'; see --max-candidates",
        result.candidates(), id));
  }
  NoticeEmpty(
      "similar vertices", id, result.why_empty(),
      "only its own neighbours are near it; try --include-neighbours or --candidates",
      "--among, --min-jaccard, --candidates or another filter left nothing; try without them");
  for (const v1::SimilarVertex& one : result.vertices()) {
    rows.push_back(WithInterval({{"vertex", one.vertex()}, {"jaccard", one.jaccard(), 3}}, one, 3));
    rows.back().push_back({"for", id});
  }
}

absl::Status RunSimilar(const GlobalFlags& global, const VertexFlags& vertices,
                        const SimilarFlags& given, const ModeFlag& mode,
                        const FilterFlags& filters) {
  if (vertices.file == "-" && given.candidates.file == "-")
    return absl::InvalidArgumentError("--from and --candidates cannot both be standard input");
  const IdList list = {.file = given.candidates.file, .encoding = vertices.encoding};
  TWOHOP_ASSIGN(std::vector<std::string> candidates, list.All());
  if (candidates.empty() && !given.candidates.file.empty())
    return absl::InvalidArgumentError(given.candidates.file + " holds no candidates");
  v1::SimilarRequest shared;
  shared.set_n(given.n);
  shared.mutable_candidates()->Assign(candidates.begin(), candidates.end());
  shared.set_min_jaccard(given.min_jaccard);
  shared.set_exclude_neighbours(given.exclude_neighbours);
  shared.set_include_neighbours(given.include_neighbours);
  shared.set_max_candidates(given.max_candidates);
  shared.set_mode(mode.value());
  shared.set_set(given.set.value());
  filters.CopyTo(shared);

  const auto query = [&](const Client& client, std::span<const std::string> ids,
                         Misses& misses) -> absl::StatusOr<Rows> {
    v1::SimilarRequest request = shared;
    // The form for one vertex takes any n.
    if (ids.size() == 1) {
      request.set_vertex(ids.front());
    } else {
      request.mutable_vertices()->Assign(ids.begin(), ids.end());
    }
    TWOHOP_ASSIGN(const v1::SimilarResponse response, client.Similar(request));
    misses.Note(response.header());
    Rows rows;
    if (ids.size() == 1) AddSimilarRows(ids.front(), response, candidates, misses, rows);
    for (int i = 0; i < response.results_size(); ++i)
      AddSimilarRows(request.vertices().at(i), response.results(i), candidates, misses, rows);
    return rows;
  };
  return QueryInBatches(global, vertices, query, std::max<uint64_t>(given.n, candidates.size()));
}

}  // namespace

void AddListCommands(Commands& commands) {
  commands.Add("recommend", "List the likeliest next neighbours of vertices, and why",
               RunRecommend);
  commands.Add("similar", "List the vertices most like these", RunSimilar);
}

}  // namespace twohop
