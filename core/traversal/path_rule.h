#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "core/traversal/query_options.h"
#include "core/view/graph_view.h"

namespace twohop {

// One hop on in a query's direction, or one hop back. They are the same in an undirected graph.
enum class Side : uint8_t { kAhead, kBehind };

// Whether an id starts with any of some prefixes. With none, every id does.
struct PrefixTest {
  bool operator()(const GraphView& view, Vertex v) const {
    if (prefixes.empty()) return true;
    uint64_t matched = 0;
    for (size_t i = 0; i < prefixes.size(); ++i)
      matched |= uint64_t{view.IdStartsWith(v, prefixes[i])} << i;
    if (matches != nullptr) matches->Note(matched);
    return matched != 0;
  }

  std::span<const std::string> prefixes;
  PrefixMatches* matches;
};

// Whether an id has a tag that became known in a range of times.
class TagTest {
 public:
  // `name` outlives it.
  TagTest(const TagStore& tags, std::string_view name, const TimeRange& times)
      : name_(name), times_(times) {
    if (const TagStore::Tag* tag = tags.Find(name)) number_ = tag->number;
  }

  bool operator()(const GraphView& view, Vertex v) const {
    return number_ && std::ranges::any_of(view.TagsOf(v), [&](const TagStore::Held& held) {
             return held.tag == number_ && times_.Contains(held.time);
           });
  }

  std::string_view name() const { return name_; }
  const TimeRange& times() const { return times_; }

 private:
  std::string_view name_;
  TimeRange times_;
  std::optional<TagStore::Number> number_;  // Unless it is set, no id had the tag at the start.
};

// Which paths a query follows, and where they may end. `options` outlives it.
struct PathRule {
  PathRule(const GraphOptions& graph, const TagStore& tags, const QueryOptions& options)
      : projection(ProjectionOf(graph, options)),
        against_sketches(GoesAgainstSketches(graph, options)),
        max_degree(options.max_degree.value_or(UINT64_MAX)),
        through{options.through, options.matches != nullptr ? &options.matches->through : nullptr},
        among{options.among, options.matches != nullptr ? &options.matches->among : nullptr},
        tagged(tags, options.tagged, options.tag_times),
        without(tags, options.without, options.tag_times) {}

  // Whether this side of a vertex is its in-neighbours.
  bool IsIn(Side side) const {
    return !projection.undirected && (side == Side::kBehind) != against_sketches;
  }
  bool MayEndAt(const GraphView& view, Vertex v) const {
    return among(view, v) && (tagged.name().empty() || tagged(view, v)) && !without(view, v);
  }

  Projection projection;
  bool against_sketches;
  uint64_t max_degree;
  PrefixTest through;
  PrefixTest among;
  TagTest tagged;
  TagTest without;
};

}  // namespace twohop
