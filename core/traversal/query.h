#pragma once

#include <cstdint>
#include <optional>

#include <absl/status/statusor.h>

#include "common/status.h"
#include "core/traversal/path_rule.h"
#include "core/traversal/projected_lists.h"
#include "core/traversal/scratch_sets.h"
#include "core/traversal/steps.h"

namespace twohop {

// What a query's formula sees: the graph, and what the options ask for. One thread uses it.
//
// The formula does its looping and keeps its lists with the traversals and containers of this
// folder. Any of those may let changes in, and they leave out the vertices that get deleted. Once
// the query has failed, as when it is cancelled, they do nothing and its result is thrown away.
//
// Whatever reads edges, degrees, sketches or counts belongs in a *step*: see Fill, Step and
// AnswerEach. In a split graph a step is run again until all that it reads has been fetched, and
// only its last run is right. So a step returns its result, and changes nothing outside itself.
class Query {
 public:
  static constexpr uint64_t kCheapWorkOfSketches = 32;

  // Checks the options, and returns formula(query) or the query's failure. Unless `use_peers`, it
  // answers from this graph partition alone.
  template <typename Answer, typename Formula>
  static absl::StatusOr<Answer> Run(const Graph& graph, const QueryOptions& options,
                                    Formula formula, bool use_peers = true) {
    TWOHOP_TRY(CheckQueryOptions(graph.options(), options));
    Query query(graph, options, use_peers);
    absl::StatusOr<Answer> answer = formula(query);
    TWOHOP_TRY(query.pacer_.status());
    if (query.steps_.HasMissed()) return absl::InternalError("a query has read outside a step");
    return answer;
  }

  // Sets each of `results` to step(its index). Steps do not nest.
  template <typename Result>
  void Fill(std::span<Result> results, Pace pace, auto step) {
    steps_.Run(results.size(), pace, [&](size_t i) { results[i] = step(i); });
  }
  // Returns the result of a single step.
  auto Step(auto step) {
    decltype(step()) result{};
    steps_.Run(1, {}, [&](size_t /*i*/) { result = step(); });
    return result;
  }

  // Looks an id up. A vertex that has taken over a deleted one's number is too new to be found.
  std::optional<Vertex> Find(std::string_view id) { return Find(Key::Of(id)); }
  std::optional<Vertex> Find(const Key& id) {
    const std::optional<Vertex> v = steps_.Find(id);
    return v && !WasDeleted(*v) ? v : std::nullopt;
  }

  const PathRule& paths() const { return paths_; }
  // Whether the two sides of a vertex may differ.
  bool directed() const { return view().directed() && !paths_.projection.undirected; }
  // In a Projection these three may let changes in, and the result is valid until the next call.
  Adjacency Neighbours(Vertex v, Side side) const {
    return projected_ ? Adjacency(projected_->Of(v, paths_.IsIn(side))) : Stored(v, side);
  }
  Adjacency Ahead(Vertex v) const { return Neighbours(v, Side::kAhead); }
  Adjacency Behind(Vertex v) const { return Neighbours(v, Side::kBehind); }
  // What the neighbours are read from. It is for prefetching.
  Adjacency Stored(Vertex v, Side side = Side::kAhead) const {
    return paths_.IsIn(side) ? view().In(v) : view().Out(v);
  }
  // Whether a path may go on through v, to this side of it.
  bool GoesOnThrough(Vertex v, Side side = Side::kAhead) const {
    if (!paths_.through(view(), v)) return false;
    const uint64_t most = paths_.max_degree;
    return most == UINT64_MAX || (projected_ ? !projected_->HasMoreThan(most, v, paths_.IsIn(side))
                                             : Stored(v, side).size() <= most);
  }
  bool MayList(Vertex v) const { return !WasDeleted(v) && paths_.MayEndAt(view(), v); }

  // The adjacency entries that one answer may read in order to be exact, without being asked to.
  // That takes tens of microseconds, or in Mode::kSketch no longer than the sketches would.
  uint64_t cheap_work() const { return mode() == Mode::kSketch ? kCheapWorkOfSketches : 8192; }
  // Counts adjacency entries against the limit on exact work, and fails the query if they pass it.
  // Searches and walks do this for themselves.
  bool Charge(uint64_t entries) { return steps_.Charge(entries); }
  uint64_t exact_work_left() const { return steps_.work_left(); }

  const GraphView& view() const { return steps_.view(); }
  // This process's own graph, which may be only a partition of the view's.
  const GraphReader& graph() const { return pacer_.graph(); }
  // As GraphReader's, for the view.
  double StaleShareOfHubs() const {
    return view().local() ? graph().StaleShareOfHubs()
                          : view().excerpt().totals().stale_share_of_hubs;
  }
  // This is kExact if only a search can answer.
  Mode mode() const { return mode_; }
  Neighbourhood set() const { return set_; }
  // Returns work(), during which the query is about another set.
  auto AboutSet(Neighbourhood set, auto work) {
    const Neighbourhood own = std::exchange(set_, set);
    auto result = work();
    set_ = own;
    return result;
  }
  // Where the graph stood at the start. It is settled only if it has stayed that way.
  Position position() const { return pacer_.position(); }
  // While this stays the same, so does the graph.
  uint64_t version() const { return pacer_.unlocks(); }

 private:
  friend class Traversal;

  Query(const Graph& graph, const QueryOptions& options, bool use_peers)
      : pacer_(graph, options),
        steps_(pacer_, options, use_peers ? pacer_.graph().peers() : nullptr),
        paths_(graph.options(), view().store().tags(), options),
        mode_(OptionThatNeedsSearch(graph.options(), options) != nullptr ? Mode::kExact
                                                                         : options.mode),
        set_(options.set) {
    if (options.edges_since && !view().store().timed())
      pacer_.Check(absl::InvalidArgumentError("edges_since is only for a graph with a window"));
    // The partitions of a split graph give its lists projected.
    if (!paths_.projection.is_stored_graph() && view().local())
      projected_ = std::make_unique<ProjectedLists>(pacer_, steps_, scratch_, paths_.projection);
  }

  bool WasDeleted(Vertex v) const { return view().local() ? pacer_.WasDeleted(v) : !view().Has(v); }

  ScratchSets scratch_;
  Pacer pacer_;
  Steps steps_;
  PathRule paths_;
  Mode mode_;
  Neighbourhood set_;
  std::unique_ptr<ProjectedLists> projected_;
};

// The base of every traversal and container, and the only way to the parts of a Query that they
// hide. Only this folder may derive from it.
class Traversal {
 protected:
  explicit Traversal(Query& query) : query_(&query) {}

  Query& query() const { return *query_; }
  const GraphView& view() const { return query_->view(); }
  Pacer& pacer() const { return query_->pacer_; }
  Steps& steps() const { return query_->steps_; }
  ScratchSets& scratch() const { return query_->scratch_; }
  bool WasDeleted(Vertex v) const { return query_->WasDeleted(v); }

  // Calls visit(slots) with slices of Ahead(v), and yields between them. Each neighbour that is
  // there throughout comes at least once. `visit` must not let changes in.
  template <typename Visit>
  void ReadSlots(Vertex v, Visit visit) const {
    for (NeighbourSet::Cursor cursor; !cursor.done && !WasDeleted(v);) {
      if (!pacer().YieldAfter(query_->Ahead(v).list().VisitSlice(cursor, visit) + 1)) return;
    }
  }

 private:
  Query* query_;
};

}  // namespace twohop
