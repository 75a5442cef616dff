#include "core/query/features.h"

#include <algorithm>
#include <array>

#include <absl/strings/str_cat.h>

#include "common/status.h"
#include "core/query/overlap.h"
#include "core/query/tagged_count.h"
#include "core/traversal/loops.h"

namespace twohop {

// One row's ends, and what its features share. Nothing changes while it lives, so a ball stays
// good.
class Features::Event {
 public:
  Event(Query& query, const RowObserver::Row& row)
      : query_(&query), row_(&row), ends_{Find(row.ends[0]), Find(row.ends[1])} {}

  Query& query() const { return *query_; }
  bool by_search() const { return query_->mode() == Mode::kExact; }
  TimeRange tag_times() const { return {.before = row_->tags_before}; }
  bool Has(size_t end) const { return ends_[end].has_value(); }
  Vertex operator[](size_t end) const { return ends_[end].value_or(kNoVertex); }

  const Ball& BallOf(size_t end) {
    return balls_[end] ? *balls_[end] : balls_[end].emplace(*query_, (*this)[end]);
  }
  const Search& SearchFrom(size_t end) {
    std::optional<Search>& search = searches_[end];
    return search ? *search : search.emplace(*query_, (*this)[end], SearchOptions{.listed = true});
  }

 private:
  // Behind a horizon that the graph has not reached yet, a vertex may have lost every edge.
  std::optional<Vertex> Find(const Key& id) const {
    const std::optional<Vertex> v = query_->Find(id);
    const bool has_expired =
        v && row_->horizon && query_->Ahead(*v).size() == 0 && query_->Behind(*v).size() == 0;
    return has_expired ? std::nullopt : v;
  }

  Query* query_;
  const RowObserver::Row* row_;
  std::array<std::optional<Vertex>, 2> ends_;
  std::array<std::optional<Ball>, 2> balls_;
  std::array<std::optional<Search>, 2> searches_;
};

namespace {

using Event = Features::Event;
using Formula = Features::Formula;

Measure Exactly(uint64_t count) { return {static_cast<double>(count)}; }
Measure MeasureOf(const Count& count) { return {static_cast<double>(count.value), count.exact()}; }

// The side of a vertex that its edges lead to, as they were given.
Side Outward(const Query& query, bool outward = true) {
  const bool reversed = query.graph().options().sketch_direction == Direction::kIn;
  return outward != reversed ? Side::kAhead : Side::kBehind;
}

template <bool kOutward>
Measure DegreeFeature(Event& event, const Formula& of) {
  return Exactly(event.query().Neighbours(event[of.end], Outward(event.query(), kOutward)).size());
}

Measure SizeFeature(Event& event, const Formula& of) {
  return event.by_search() ? Exactly(event.SearchFrom(of.end).size())
                           : MeasureOf(event.BallOf(of.end).size());
}

Measure TrianglesFeature(Event& event, const Formula& of) {
  return CountTriangles(event.query(), event[of.end]);
}

Measure TaggedFeature(Event& event, const Formula& of) {
  Query& query = event.query();
  const TagTest tagged(query.view().store().tags(), of.tag, event.tag_times());
  return event.by_search()
             ? Exactly(CountTagged(query, event.SearchFrom(of.end), event[of.end], tagged))
             : MeasureOf(CountTagged(query, event.BallOf(of.end), tagged));
}

Measure NearFeature(Event& event, const Formula& of) {
  const size_t other = 1 - of.end;
  if (!event.Has(other)) return {};
  if (!event.by_search()) return CountNear(event.query(), event[of.end], event[other]);
  const VertexSet& ball = event.SearchFrom(other).set();
  return Exactly(std::ranges::count_if(event.SearchFrom(of.end).AtHop(1),
                                       [&](Vertex x) { return ball.Contains(x); }));
}

Measure AdjacentFeature(Event& event, const Formula& /*of*/) {
  const Query& query = event.query();
  return Exactly(event.Has(1) && query.Neighbours(event[0], Outward(query)).Contains(event[1]) ? 1
                                                                                               : 0);
}

Measure CommonFeature(Event& event, const Formula& /*of*/) {
  return event.Has(1) ? CountCommon(event.query(), event[0], event[1]) : Measure();
}

Measure JaccardFeature(Event& event, const Formula& /*of*/) {
  if (!event.Has(1)) return {};
  const JaccardAnswer overlap = event.by_search()
                                    ? OverlapOf(event.SearchFrom(0), event.SearchFrom(1))
                                    : OverlapOf(event.query(), event.BallOf(0), event.BallOf(1));
  return {overlap.jaccard, overlap.exact};
}

// A measure is called only if its end is in the graph. That of a pair has the source as its end.
struct FeatureKind {
  std::string_view name;
  decltype(Formula::measure) measure;
  bool of_each_end;
  bool reads_balls;
};

constexpr std::array<FeatureKind, 9> kFeatureKinds = {{{"degree", DegreeFeature<true>, true, false},
                                                       {"size", SizeFeature, true, true},
                                                       {"triangles", TrianglesFeature, true, false},
                                                       {"tagged:", TaggedFeature, true, true},
                                                       {"near", NearFeature, true, false},
                                                       {"adjacent", AdjacentFeature, false, false},
                                                       {"common", CommonFeature, false, true},
                                                       {"jaccard", JaccardFeature, false, true},
                                                       {"exact", nullptr, false, false}}};

}  // namespace

absl::StatusOr<Features> Features::Of(std::span<const std::string> names,
                                      const GraphOptions& graph) {
  if (graph.partitions > 1) {
    return absl::FailedPreconditionError(
        "enrich does not work on graph partitions, since each row would wait for all of them; use "
        "a daemon that holds the whole graph");
  }
  if (names.size() > kMaxFeatures)
    return absl::InvalidArgumentError(
        absl::StrCat("there are more than ", kMaxFeatures, " features"));
  const std::array<std::string_view, 5> defaults = {"degree", "size", "adjacent", "common",
                                                    "jaccard"};
  std::vector<std::string_view> all(names.begin(), names.end());
  if (all.empty()) all.emplace_back("default");
  if (const auto place = std::ranges::find(all, "default"); place != all.end())
    all.insert(all.erase(place), defaults.begin(), defaults.end());
  Features features;
  for (auto name = all.begin(); name != all.end(); ++name) {
    if (*name != "default" && std::find(all.begin(), name, *name) == name)
      TWOHOP_TRY(features.Add(*name, graph.directed));
  }
  return features;
}

absl::Status Features::Add(std::string_view name, bool directed) {
  const size_t colon = name.find(':');
  const std::string_view head = colon == std::string_view::npos ? name : name.substr(0, colon + 1);
  const auto* kind = std::ranges::find(kFeatureKinds, head, &FeatureKind::name);
  if (kind == kFeatureKinds.end()) {
    return absl::InvalidArgumentError("there is no feature '" +
                                      std::string(name.substr(0, kMaxTagNameBytes)) +
                                      "'; use default, degree, size, triangles, tagged:NAME, "
                                      "adjacent, common, jaccard, near or exact");
  }
  const std::string tag(name.substr(head.size()));
  if (head.ends_with(':')) TWOHOP_TRY(InContext("tagged:NAME", CheckTagName(tag)));
  reads_balls_ |= kind->reads_balls;
  const auto add_columns = [&](const std::string& column, decltype(Formula::measure) measure) {
    for (size_t end = 0; end < (kind->of_each_end ? 2U : 1U); ++end) {
      const char* prefix = end == 0 ? "source_" : "target_";
      empty_table_.columns.push_back(
          {kind->of_each_end ? prefix + column : column, measure != JaccardFeature});
      formulas_.push_back({measure, end, tag});
    }
  };
  add_columns(tag.empty() ? std::string(name) : "tagged_" + tag, kind->measure);
  if (name == "degree" && directed) add_columns("in_degree", DegreeFeature<false>);
  return absl::OkStatus();
}

void Features::AddRow(Query& query, const RowObserver::Row& row, FeatureTable& table) const {
  Event event(query, row);
  bool exact = true;
  std::vector<double>* of_exact = nullptr;
  for (size_t i = 0; i < formulas_.size(); ++i) {
    const Formula& formula = formulas_[i];
    std::vector<double>& values = table.columns[i].values;
    if (formula.measure == nullptr) {
      of_exact = &values;
      continue;
    }
    const Measure measure = event.Has(formula.end) ? formula.measure(event, formula) : Measure();
    values.push_back(measure.value);
    exact = exact && measure.exact;
  }
  if (of_exact != nullptr) of_exact->push_back(exact ? 1 : 0);
  table.estimated_rows += exact ? 0 : 1;
}

}  // namespace twohop
