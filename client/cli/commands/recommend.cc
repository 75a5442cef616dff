// The commands recommend and tune.

#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>

#include "client/cli/commands/query_flags.h"

namespace twohop {
namespace {

absl::StatusOr<std::vector<double>> ParseWeights(const std::string& text) {
  std::vector<double> weights;
  for (const absl::string_view word : absl::StrSplit(text, ',')) {
    if (!absl::SimpleAtod(word, &weights.emplace_back()))
      return absl::InvalidArgumentError("expected numbers with commas between, not '" + text + "'");
  }
  return weights;
}

struct RecommendFlags {
  explicit RecommendFlags(Flags& flags) {
    flags.Number("-n", n, "How many for each; ten by default", 1);
    const Flag as_one =
        flags.Switch("--basket", basket, "One list, for someone whose neighbours would be these");
    flags
        .Add("--weights", "W,...", "", weights, "How much each item of the basket counts",
             ParseWeights)
        .Needs(as_one);
    flags.Path("--exclude", exclude, "Never these; an id a line");
    flags.Path("--candidates", candidates, "Only these; an id a line");
    flags.Switch("--fill", fill, "Fill a short list with popular vertices");
    flags.Choice("--method", method, "auto suits both social and user-item graphs",
                 {"auto", "common-neighbours", "adamic-adar", "resource-allocation", "jaccard",
                  "three-hop"});
    flags.Number("--budget", budget, "Adjacency entries that a walk may read", 3, UINT32_MAX - 1);
  }

  v1::RecommendMethod MethodValue() const {
    const std::string name = absl::AsciiStrToUpper(absl::StrReplaceAll(method, {{"-", "_"}}));
    v1::RecommendMethod value{};
    v1::RecommendMethod_Parse("RECOMMEND_METHOD_" + name, &value);
    return value;
  }

  uint32_t n = 10;
  bool basket = false;
  std::vector<double> weights;
  std::string exclude;
  std::string candidates;
  bool fill = false;
  std::string method = "auto";
  uint64_t budget = 0;
};

absl::StatusOr<v1::RecommendRequest> RequestFor(const IdList& ids, const RecommendFlags& given) {
  if (std::ranges::count(std::array{ids.file, given.exclude, given.candidates}, "-") > 1)
    return absl::InvalidArgumentError("only one list can be standard input");
  v1::RecommendRequest request;
  request.set_n(given.n);
  request.set_method(given.MethodValue());
  request.set_budget(given.budget);
  request.set_fill(given.fill);
  request.mutable_weights()->Assign(given.weights.begin(), given.weights.end());
  for (const auto& [file, field] : {std::pair(given.exclude, request.mutable_exclude()),
                                    {given.candidates, request.mutable_candidates()}}) {
    TWOHOP_ASSIGN(const auto all, (IdList{.file = file, .encoding = ids.encoding}.All()));
    field->Assign(all.begin(), all.end());
  }
  if (request.candidates().empty() && !given.candidates.empty())
    return absl::InvalidArgumentError(given.candidates + " holds no candidates");
  return request;
}

// Makes the rows of the lists, and says what is amiss with them.
class ListReporter {
 public:
  ListReporter(const RecommendFlags& given, Format format) : given_(&given), format_(format) {}

  void AddRows(const std::string& asker, const v1::RecommendResult& result, Rows& rows) {
    uint64_t rank = 0;
    for (const v1::Recommendation& one : result.vertices()) {
      Fields& row =
          rows.emplace_back(Fields{{"for", asker},
                                   {"rank", ++rank},
                                   {"vertex", one.vertex()},
                                   {"score", one.score(), 4},
                                   IdsField("via", {one.via().begin(), one.via().end()})});
      if (format_ != Format::kTable) row.push_back({"complete", result.complete()});
      row.push_back({"coverage", result.coverage(), 2});
      if (given_->fill) row.push_back({"popular", one.popular()});
    }
    if (result.found() && result.coverage() < 0.5) ++thin_walks_;
    if (rank == given_->n || result.why_short() == v1::WHY_EMPTY_UNSPECIFIED) return;
    if (rank > 0 && ++short_lists_ > kShortListsNamed) return;
    const std::string count =
        rank == 0 ? "no recommendations" : fmt::format("only {} of {}", rank, given_->n);
    Notice(fmt::format("{} for '{}': {}", count, asker, Reason(result.why_short(), rank > 0)));
  }

  void Finish() const {
    if (short_lists_ > kShortListsNamed)
      Notice(fmt::format("{} more lists are short", short_lists_ - kShortListsNamed));
    if (thin_walks_ == 0) return;
    Notice(fmt::format(
        "{} of the walks had a coverage below 0.5; a larger --budget may give better lists",
        thin_walks_));
  }

 private:
  static constexpr uint64_t kShortListsNamed = 10;

  const char* Reason(v1::WhyEmpty why, bool has_some) const {
    if (why == v1::WHY_EMPTY_NO_NEIGHBOURS) return kHasNoNeighbours;
    if (why == v1::WHY_EMPTY_OUT_OF_BUDGET)
      return "the walk ran out of budget; try a larger --budget";
    if (why == v1::WHY_EMPTY_FILTERED_OUT)
      return "--among, --max-degree or another filter left out all else that can be reached";
    if (has_some) return "no other vertex can be reached; --fill adds popular ones";
    if (given_->method == "auto" || given_->method == "three-hop")
      return "no path of three hops leads to a new vertex; try --method adamic-adar for two hops";
    return "no path of two hops leads to a new vertex; try --method auto";
  }

  const RecommendFlags* given_;
  Format format_;
  uint64_t short_lists_ = 0;
  uint64_t thin_walks_ = 0;
};

absl::Status RecommendForBasket(const GlobalFlags& global, const IdList& ids,
                                v1::RecommendRequest& request, ListReporter& reporter) {
  TWOHOP_ASSIGN(const std::vector<std::string> items, ids.All());
  if (items.empty()) return absl::InvalidArgumentError(ids.file + " holds no items");
  request.mutable_basket()->Assign(items.begin(), items.end());
  TWOHOP_ASSIGN(const Client client, global.Connect());
  TWOHOP_ASSIGN(const v1::RecommendResponse response, client.Recommend(request));
  Misses misses(ids);
  misses.Note(response.header());
  Rows rows;
  for (const v1::RecommendResult& result : response.results()) {
    for (const uint32_t index : result.unknown()) misses.Note(items.at(index));
    reporter.AddRows("basket", result, rows);
  }
  TWOHOP_TRY(global.PrintRows(rows));
  return misses.Report();
}

absl::Status RunRecommend(const GlobalFlags& global, const ScreeningFlags& vertices,
                          const RecommendFlags& given, const FilterFlags& filters) {
  TWOHOP_ASSIGN(v1::RecommendRequest request, RequestFor(vertices, given));
  filters.CopyTo(request);
  IdList ids = static_cast<const IdList&>(vertices);
  ids.allows_unknown |= given.fill;
  ListReporter reporter(given, global.format());
  const auto query = [&](const Client& client, std::span<const std::string> some,
                         Misses& misses) -> absl::StatusOr<Rows> {
    request.mutable_vertices()->Assign(some.begin(), some.end());
    TWOHOP_ASSIGN(const v1::RecommendResponse response, client.Recommend(request));
    misses.Note(response.header());
    Rows rows;
    for (size_t i = 0; i < some.size(); ++i) {
      const v1::RecommendResult& result = response.results().at(static_cast<int>(i));
      if (!result.found()) misses.Note(some[i]);
      reporter.AddRows(some[i], result, rows);
    }
    return rows;
  };
  const absl::Status status = given.basket ? RecommendForBasket(global, ids, request, reporter)
                                           : QueryInBatches(global, ids, query, given.n);
  reporter.Finish();
  return status;
}

struct TuneFlags {
  explicit TuneFlags(Flags& flags) {
    const Flag of = flags.Add("--for", "PREFIX", "", prefix,
                              "Fit for the vertices whose ids start so", ParseNonEmpty);
    const Flag store =
        flags.Switch("--apply", apply, "Store the fit with the graph, if it is better");
    flags.Switch("--reset", reset, "Go back to the default parameters")
        .Excludes(of)
        .Excludes(store);
  }

  std::string prefix;
  bool apply = false;
  bool reset = false;
};

absl::Status RunTune(const GlobalFlags& global, const TuneFlags& given) {
  if (!given.prefix.empty()) TWOHOP_TRY(InContext("--for", CheckClientId(given.prefix)));
  v1::TuneRequest request;
  request.set_prefix(given.prefix);
  request.set_apply(given.apply);
  request.set_reset(given.reset);
  TWOHOP_ASSIGN(const Client client, global.Connect());
  TWOHOP_ASSIGN(const v1::TuneResponse tuned, client.Tune(request));
  Fields fields = FieldsOf(tuned.walk());
  if (given.reset) return global.PrintOne(fields);
  fields.insert(fields.begin(), {{"recall_before", tuned.recall_before(), 4},
                                 {"recall_after", tuned.recall_after(), 4},
                                 {"recall_popular", tuned.recall_popular(), 4},
                                 {"measured", tuned.measured()},
                                 {"improved", tuned.improved()},
                                 {"applied", tuned.applied()}});
  if (!tuned.improved()) Notice("no fit was clearly better, so the parameters stay as they are");
  if (tuned.improved() && !tuned.applied()) Notice("pass --apply to store these parameters");
  return global.PrintOne(fields);
}

}  // namespace

Fields FieldsOf(const v1::WalkParameters& walk) {
  return {{"first_damping", walk.first_damping()},
          {"second_damping", walk.second_damping()},
          {"third_damping", walk.third_damping()},
          {"width", uint64_t{walk.width()}}};
}

void AddRecommendCommands(Commands& commands) {
  commands.Add("recommend", "List the likeliest next neighbours of vertices or a basket, and why",
               RunRecommend);
  commands.Add("tune", "Measure and fit recommendations on the graph's own edges", RunTune);
}

}  // namespace twohop
