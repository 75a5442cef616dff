// The command similar.

#include "client/cli/commands/query_flags.h"

namespace twohop {
namespace {

void NoticeNoneSimilar(const std::string& id, v1::WhyEmpty why) {
  if (why == v1::WHY_EMPTY_UNSPECIFIED) return;
  const char* reason =
      why == v1::WHY_EMPTY_NO_PATHS
          ? "only its own neighbours are near it; try --include-neighbours or --candidates"
          : "--among, --min-jaccard, --candidates or another filter left nothing; try without them";
  Notice(fmt::format("no similar vertices for '{}': {}", id,
                     why == v1::WHY_EMPTY_NO_NEIGHBOURS ? kHasNoNeighbours : reason));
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
  NoticeNoneSimilar(id, result.why_empty());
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

void AddSimilarCommand(Commands& commands) {
  commands.Add("similar", "List the vertices most like these", RunSimilar);
}

}  // namespace twohop
