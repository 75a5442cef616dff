// What enrich is held to: a graph that is asked about each row, and is then given it.

#pragma once

#include <map>

#include "tests/support/status_matchers.h"
#include "tests/support/tag_model.h"

namespace twohop {

using FeatureRow = std::map<std::string, double>;
using FeatureRows = std::vector<FeatureRow>;

inline constexpr int64_t kStartOfEvents = 1'700'000'000;

// Insertions, repeats, deletions and tags, over 3,000 seconds with a long pause in the middle. The
// times of tags are anywhere in the first third.
inline Changes MessyEvents(uint64_t vertices, size_t rows, uint64_t seed) {
  Changes stream = InsertionsOf(MessyStream(vertices, rows, seed));
  std::mt19937_64 random(seed);
  for (size_t i = 0; i < stream.size(); ++i) {
    const Change& earlier = stream[i - std::min<size_t>(i, random() % 300)];
    if (random() % 20 == 0 && earlier.kind == Change::kInsert) {
      stream[i] = random() % 30 == 0 ? Change{Change::kDeleteVertex, earlier.u}
                                     : Change{Change::kDelete, earlier.u, earlier.v};
    } else {
      const size_t pause = 2 * i < stream.size() ? 0 : 5000;
      stream[i].time = kStartOfEvents + static_cast<int64_t>(3000 * i / stream.size() + pause);
    }
  }
  return WithTags(stream, kStartOfEvents, seed);
}

// It settles before each question. Its window has a wall clock, which it ticks to each row's time.
class FeatureModel {
 public:
  static inline const std::vector<std::string> kFeatures = {"default", "tagged:bad"};

  FeatureModel(const GraphOptions& options, Window window, Mode mode)
      : graph_(NewGraph(options)), timed_(window.seconds > 0), mode_(mode) {
    window.clock = Window::Clock::kWall;
    EXPECT_OK(graph_->Apply({}, {.window = window}));
  }

  FeatureRows Enrich(std::span<const Change> changes) {
    FeatureRows rows;
    for (const Change& change : changes) {
      if (change.kind == Change::kInsert) now_ = change.time;
      const BatchHeader header{{.arrival = now_, .tick = now_}};
      EXPECT_OK(graph_->Apply({}, header));
      if (change.kind < Change::kTag) rows.push_back(Ask(change));
      EXPECT_OK(graph_->Apply(BatchOf({&change, 1}), header));
    }
    return rows;
  }

 private:
  FeatureRow Ask(const Change& change) {
    graph_->Settle();
    const Graph::IdPair ends(change.u, change.v.empty() ? change.u : change.v);
    TimeRange known;
    if (change.time != kNoTime || timed_) known.before = now_ + (change.time == kNoTime ? 1 : 0);
    FeatureRow row;
    for (const auto& [end, id] : {std::pair<std::string, std::string_view>("source_", ends.first),
                                  {"target_", ends.second}}) {
      const auto ask = [&, id = id](const QueryOptions& options) {
        return graph_->Sizes({&id, 1}, options)->answers[0].value_or(SizeAnswer());
      };
      const SizeAnswer size = ask({.mode = mode_, .tagged = "bad", .tag_times = known});
      row[end + "size"] = static_cast<double>(size.size);
      row[end + "tagged_bad"] = static_cast<double>(size.tagged);
      row[end + "degree"] = static_cast<double>(ask(Neighbours(Direction::kOut)).size);
      if (graph_->options().directed)
        row[end + "in_degree"] = static_cast<double>(ask(Neighbours(Direction::kIn)).size);
    }
    row["jaccard"] = graph_->Jaccards({&ends, 1}, {mode_})->answers[0].jaccard;
    row["common"] = static_cast<double>(graph_->Common(ends.first, ends.second)->total);
    const Members targets = *graph_->Neighbours(ends.first, {}, Neighbours(Direction::kOut));
    row["adjacent"] =
        static_cast<double>(std::ranges::count(targets.members, ends.second, &Member::id));
    return row;
  }

  QueryOptions Neighbours(Direction direction) const {
    return {.set = Neighbourhood::kN1,
            .direction = graph_->options().directed ? direction : Direction::kBoth};
  }

  std::unique_ptr<Graph> graph_;
  bool timed_;
  Mode mode_;
  int64_t now_ = kStartOfEvents;
};

inline void AppendRows(const FeatureTable& table, FeatureRows& rows) {
  for (size_t i = 0; i < table.columns[0].values.size(); ++i) {
    FeatureRow& row = rows.emplace_back();
    for (const FeatureColumn& column : table.columns) row[column.name] = column.values.at(i);
  }
}

// Names the first row that differs.
inline testing::AssertionResult SameRows(const FeatureRows& got, const FeatureRows& wanted) {
  const auto [one, other] = std::ranges::mismatch(got, wanted);
  if (one == got.end() && other == wanted.end()) return testing::AssertionSuccess();
  if (one == got.end() || other == wanted.end())
    return testing::AssertionFailure() << got.size() << " rows, not " << wanted.size();
  return testing::AssertionFailure()
         << "row " << one - got.begin() << " is " << testing::PrintToString(*one) << ", not "
         << testing::PrintToString(*other);
}

}  // namespace twohop
