#pragma once

#include <span>
#include <string>
#include <vector>

#include <absl/status/statusor.h>

#include "core/engine/row_observer.h"
#include "core/query/neighbour_counts.h"
#include "twohop/features.h"

namespace twohop {

// The features that a user has named, and the formula for each of their columns.
class Features {
 public:
  // A repeated name counts once. It fails on an unknown one, and on a graph partition.
  static absl::StatusOr<Features> Of(std::span<const std::string> names, const GraphOptions& graph);

  // A table with no rows.
  const FeatureTable& empty_table() const { return empty_table_; }
  bool reads_balls() const { return reads_balls_; }
  // Adds a row to a table that began as that one. The query's set is B2.
  void AddRow(Query& query, const RowObserver::Row& row, FeatureTable& table) const;

  class Event;
  struct Formula {
    Measure (*measure)(Event& event, const Formula& formula);
    size_t end = 0;  // 0 for the source, and 1 for the target.
    std::string tag = {};
  };

 private:
  absl::Status Add(std::string_view name, bool directed);

  FeatureTable empty_table_;
  std::vector<Formula> formulas_;  // By column. That of `exact` has no measure.
  bool reads_balls_ = false;
};

}  // namespace twohop
